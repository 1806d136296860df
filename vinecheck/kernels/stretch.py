"""The observations that one turn of a loop takes: a whole vector, or what is left of a sample."""

from collections.abc import Callable, Sequence

from vinecheck.kernels.instructions import Instructions


class Stretch:
    """Only a sample's last vector is masked, since masked stores are slow on some processors."""

    def __init__(self, code: Instructions, left: str) -> None:
        """`left` counts the observations from here to the end."""
        self._code, self._left = code, left

    def load(self, pointers: Sequence[str]) -> list[str]:
        """Doubles. A lane beyond the end holds 1/2, which every formula can take."""

        def read(code: Instructions, mask: str | None) -> list[str]:
            if mask is None:
                return [code.emit(f"load {code.real}, {x}, align 8") for x in pointers]
            function = f"{code.real} @llvm.masked.load.{code.suffix}.p0"
            code.declared.add(f"declare {function}(ptr, i32, {code.truth}, {code.real})")
            rest = f"i32 8, {code.truth} {mask}, {code.real} {code.number(0.5)}"
            return [code.emit(f"call {function}({x}, {rest})") for x in pointers]

        return self._either(self._code.widened(self._code.width), read)

    def store(self, values: Sequence[str], pointers: Sequence[str]) -> None:
        def write(code: Instructions, mask: str | None) -> list[str]:
            function = f"void @llvm.masked.store.{code.suffix}.p0"
            code.declared.add(f"declare {function}({code.real}, ptr, i32, {code.truth})")
            for value, pointer in zip(values, pointers, strict=True):
                what = f"{code.real} {value}, {pointer}"
                code.lines.append(
                    f"call {function}({what}, i32 8, {code.truth} {mask})"
                    if mask
                    else f"store {what}, align 8"
                )
            return []

        self._either(self._code, write)

    def zeroed(self, values: Sequence[str]) -> list[str]:
        """With 0 in the lanes beyond the end."""
        return self._either(
            self._code,
            lambda code, mask: [
                code.select(mask, x, code.number(0)) if mask else x for x in values
            ],
        )

    def _either(
        self, code: Instructions, work: Callable[[Instructions, str | None], list[str]]
    ) -> list[str]:
        """The results of `work` without a mask for a whole vector, and else with one."""
        tag, lines, width, found = code.fresh(), code.lines, code.width, []
        is_whole = code.emit(f"icmp sge i64 {self._left}, {width}")
        lines.append(f"br i1 {is_whole}, label {tag}.whole, label {tag}.part")
        for way in ("whole", "part"):
            lines.append(f"{tag[1:]}.{way}:")
            # Neither way may reuse what only the other has computed.
            own, mask = code.widened(width, code.precision), None
            if way == "part":
                lanes = ", ".join(f"i32 {lane}" for lane in range(width))
                left = own.spread(own.emit(f"trunc i64 {self._left} to i32"), "i32")
                mask = own.emit(f"icmp slt <{width} x i32> <{lanes}>, {left}")
            found.append(work(own, mask))
            lines.append(f"br label {tag}")
        lines.append(f"{tag[1:]}:")
        return [
            code.emit(f"phi {code.real} [{whole}, {tag}.whole], [{part}, {tag}.part]")
            for whole, part in zip(*found, strict=True)
        ]

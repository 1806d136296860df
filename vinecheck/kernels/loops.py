"""From a graph to one fused loop in LLVM's language, over samples and their observations.

Every kernel has the same nine 64-bit arguments, with addresses and steps in bytes:

    rows, n             samples, and observations in each
    data, gap, stride   input i of sample r starts at data + i gap + r stride
    theta, flags        the (rows, k) parameters, and bits that are the same for all rows
    out, plane          result j starts at out + j plane, and has the shape (rows, n)

A kernel of sums writes (rows, results) instead. Whatever depends on theta alone is computed once
for each sample. No lane of a vector affects another, so neither does a neighbouring observation.
"""

import math
import platform
from collections.abc import Mapping, Sequence
from itertools import count

from vinecheck.kernels.graph import STATE, Node, Path, in_order
from vinecheck.kernels.instructions import DOUBLE, Instructions, Precision, literal
from vinecheck.kernels.normal import expand_ndtr
from vinecheck.kernels.roots import MAX_STEPS
from vinecheck.kernels.stretch import Stretch

ARGUMENTS = ("rows", "n", "data", "gap", "stride", "theta", "flags", "out", "plane")
NAME = "KERNEL"
# In bytes.
AHEAD, CACHE_LINE = 1024, 64
# Vectors that are set aside on the stack would otherwise straddle cache lines.
ALIGNED = " alignstack(64)" if platform.machine() in ("x86_64", "AMD64") else ""
TRUTHS = ("less", "and", "or", "not", "flag")


def loop_text(
    paths: Sequence[Path],
    k: int,
    width: int,
    *,
    sums: bool = False,
    stored: Sequence[Node] = (),
    precision: Precision = DOUBLE,
) -> str:
    """If nodes are `stored`, those are the inputs, in place of the graph's columns.

    `precision` is that of the work on each observation. Inputs, theta and sums are doubles.
    """
    lines: list[str] = []
    declared: set[str] = set()
    names, places = count(), {each: place for place, each in enumerate(stored)}
    lines += [
        "start:",
        "br label %sample",
        "sample:",
        "%row = phi i64 [0, %start], [%row.next, %done]",
    ]
    lines += ["br label %try0"]
    for index, path in enumerate(paths):
        scalars = Instructions(lines, declared, names)
        writer = _Writer(scalars, scalars.widened(width, precision), k, places)
        lines.append(f"try{index}:")
        holds = "true"
        for condition, wanted in path.conditions if index + 1 < len(paths) else ():
            agrees = scalars.emit(f"icmp eq i1 {writer.scalar(condition)}, {int(wanted)}")
            holds = scalars.emit(f"and i1 {holds}, {agrees}")
        lines += [f"br i1 {holds}, label %way{index}, label %try{index + 1}", f"way{index}:"]
        writer.observations(path.results, str(index), sums)
    lines += [f"try{len(paths)}:", "br label %done", "done:", "%row.next = add i64 %row, 1"]
    lines += ["%more = icmp slt i64 %row.next, %rows", "br i1 %more, label %sample, label %end"]
    return "\n".join([*sorted(declared), _function(lines)])


def calls_text() -> str:
    """Runs the `rows` kernels that are listed at `gap`, on tables with `stride` bytes to a row.

    Each is listed as its address, its flags, the place of theta, two rows to read and two to write.
    """
    lines = ["start:", "br label %call", "call:", "%row = phi i64 [0, %start], [%next, %call]"]
    code = Instructions(lines, set(), count())
    table = code.emit("inttoptr i64 %gap to ptr")

    def entry(place: int) -> str:
        pointer = code.emit(f"getelementptr [7 x i64], ptr {table}, i64 %row, i64 {place}")
        return code.emit(f"load i64, ptr {pointer}")

    def rows(base: str, place: int) -> tuple[str, str]:
        first, second = (code.offset(base, (entry(x), "%stride")) for x in (place, place + 1))
        return first, code.emit(f"sub i64 {second}, {first}")

    theta = code.offset("%theta", (entry(2), 8))
    values = 1, "%n", *rows("%data", 3), 0, theta, entry(1), *rows("%out", 5)
    function = code.emit(f"inttoptr i64 {entry(0)} to ptr")
    lines.append(f"call void {function}({', '.join(f'i64 {x}' for x in values)})")
    lines += ["%next = add i64 %row, 1", "%more = icmp slt i64 %next, %rows"]
    return _function([*lines, "br i1 %more, label %call, label %end"])


def _function(lines: list[str]) -> str:
    arguments = ", ".join(f"i64 %{name}" for name in ARGUMENTS)
    head = f"define void @{NAME}({arguments}) nounwind{ALIGNED} {{"
    return "\n".join([head, *lines, "end:", "ret void", "}"])


class _Writer:
    def __init__(
        self, scalars: Instructions, vectors: Instructions, k: int, places: Mapping[Node, int]
    ) -> None:
        self.scalars, self.vectors, self.k, self.places = scalars, vectors, k, places
        self.lines, self.width = vectors.lines, vectors.width
        self.uniform: dict[Node, str] = {}
        self.values: dict[Node, str] = {}

    def scalar(self, result: Node) -> str:
        for each in in_order([result], self.uniform.__contains__):
            if each not in self.uniform:
                args = [self.uniform[arg] for arg in each.args]
                self.uniform[each] = self._step(self.scalars, each, args)
        return self.uniform[result]

    def observations(self, results: Sequence[Node], tag: str, sums: bool) -> None:
        code, one, lines, width = self.vectors, self.scalars, self.lines, self.width
        needed = in_order(results, lambda each: not each.varies or each in self.places)
        signs = self._spread_uniform(needed)
        sources = {
            each: one.offset(
                "%data", ("%gap", self.places.get(each, each.detail)), ("%row", "%stride")
            )
            for each in needed
            if each in self.places or each.op == "column"
        }
        start = one.emit("mul i64 %row, %n")
        targets = [
            one.offset("%out", ("%plane", j), (start, 8))
            for j in range(0 if sums else len(results))
        ]

        totals = [(code.fresh(), code.fresh()) for _ in results if sums]
        lines += [f"br label %enter{tag}", f"enter{tag}:", f"br label %body{tag}", f"body{tag}:"]
        lines.append(f"%i{tag} = phi i64 [0, %enter{tag}], [%i{tag}.next, %latch{tag}]")
        for total, following in totals:
            sources_of = f"[zeroinitializer, %enter{tag}], [{following}, %latch{tag}]"
            lines.append(f"{total} = phi {code.real} {sources_of}")
        stretch = Stretch(code, one.emit(f"sub i64 %n, %i{tag}"))
        offset = one.emit(f"mul i64 %i{tag}, 8")
        loaded = stretch.load([self._pointer(x, (offset, 1)) for x in sources.values()])
        self.values |= dict(zip(sources, map(code.narrowed, loaded), strict=True))
        for each, sign in signs.items():
            self.values[each] = code.emit(f"icmp slt {code.whole} {sign}, zeroinitializer")
        # The body is so long that the processor does not see the next one's reads in time.
        code.declared.add("declare void @llvm.prefetch.p0(ptr, i32, i32, i32)")
        for address in () if sums else (*sources.values(), *targets):
            for ahead in range(AHEAD, AHEAD + 8 * width, CACHE_LINE):
                pointer = self._pointer(address, (offset, 1), (ahead, 1))
                lines.append(f"call void @llvm.prefetch.p0({pointer}, i32 0, i32 3, i32 1)")
        self._compute(results)
        values = [self.values[result] for result in results]
        if sums:
            for (total, following), term in zip(totals, stretch.zeroed(values), strict=True):
                lines.append(f"{following} = fadd {code.real} {total}, {term}")
        else:
            stretch.store(values, [self._pointer(x, (offset, 1)) for x in targets])
        lines += [
            f"br label %latch{tag}",
            f"latch{tag}:",
            f"%i{tag}.next = add i64 %i{tag}, {width}",
        ]
        more = code.emit(f"icmp slt i64 %i{tag}.next, %n")
        lines += [f"br i1 {more}, label %body{tag}, label %leave{tag}", f"leave{tag}:"]
        wide = code.widened(width)
        reduce = f"double @llvm.vector.reduce.fadd.{wide.suffix}"
        for j, (_, total) in enumerate(totals):
            code.declared.add(f"declare {reduce}(double, {wide.real})")
            doubles = (
                total
                if code.precision is DOUBLE
                else one.emit(f"fpext {code.real} {total} to {wide.real}")
            )
            value = one.emit(f"call reassoc {reduce}(double -0.0, {wide.real} {doubles})")
            pointer = self._pointer("%out", ("%row", 8 * len(totals)), (8, j))
            lines.append(f"store double {value}, {pointer}")
        lines.append("br label %done")

    def _spread_uniform(self, needed: Sequence[Node]) -> dict[Node, str]:
        """Vectors of what all observations share. Truths are returned instead, as signs.

        A vector of bits would be unpacked again at each turn of the loop.
        """
        code, signs, whole = self.vectors, {}, f"i{self.vectors.precision.bits}"
        for each in needed:
            if each.op == "constant":
                self.values[each] = code.number(float(each.detail))
            elif each.op in TRUTHS and not each.varies:
                sign = self.scalars.emit(f"sext i1 {self.scalar(each)} to {whole}")
                signs[each] = code.spread(sign, whole)
            elif not each.varies:
                self.values[each] = code.narrowed(code.spread(self.scalar(each)))
        return signs

    def _compute(self, results: Sequence[Node]) -> None:
        for each in in_order(results, lambda x: x in self.values or x.op == "loop"):
            if each.op == "loop" and each not in self.values:
                self.values[each] = self._iteration(each)
            elif each not in self.values:
                args = [self.values[arg] for arg in each.args]
                self.values[each] = self._step(self.vectors, each, args)

    def _iteration(self, loop: Node) -> str:
        """A lane that is final keeps its state, and so its result, while the others go on."""
        code, lines, state = self.vectors, self.lines, loop.detail
        result, is_final, *rest = loop.args
        following, starts = rest[: len(state)], rest[len(state) :]
        outside = in_order(loop.args, lambda each: not each.depends & STATE)
        self._compute([each for each in outside if not each.depends & STATE])
        tag, turn, later = (code.fresh() for _ in range(3))
        lines += [f"br label {tag}.enter", f"{tag[1:]}.enter:", f"br label {tag}", f"{tag[1:]}:"]
        lines.append(f"{turn} = phi i64 [1, {tag}.enter], [{later}, {tag}]")
        kept = [code.fresh() for _ in state]
        for each, start, name in zip(state, starts, kept, strict=True):
            self.values[each] = code.fresh()
            sources = f"[{self.values[start]}, {tag}.enter], [{name}, {tag}]"
            lines.append(f"{self.values[each]} = phi {code.real} {sources}")
        self._compute([result, is_final, *following])
        for each, new, name in zip(state, following, kept, strict=True):
            choice = f"{code.real} {self.values[each]}, {code.real} {self.values[new]}"
            lines.append(f"{name} = select {code.truth} {self.values[is_final]}, {choice}")
        bits = code.emit(f"bitcast {code.truth} {self.values[is_final]} to i{self.width}")
        lines.append(f"{later} = add i64 {turn}, 1")
        tests = (
            code.emit(f"icmp eq i{self.width} {bits}, -1"),
            code.emit(f"icmp eq i64 {turn}, {MAX_STEPS}"),
        )
        lines += [
            f"br i1 {code.emit(f'or i1 {tests[0]}, {tests[1]}')}, label {tag}.leave, label {tag}"
        ]
        lines.append(f"{tag[1:]}.leave:")
        return self.values[result]

    def _step(self, code: Instructions, each: Node, args: list[str]) -> str:
        match op := each.op:
            case "add" | "sub" | "mul" | "div":
                return code.binary(op, *args)
            case "constant":
                return code.number(float(each.detail))
            case "neg":
                return code.emit(f"fneg {code.real} {args[0]}")
            case "abs" | "sqrt":
                return code.intrinsic(op.replace("abs", "fabs"), *args)
            case "exp" | "expm1" | "log" | "log1p" | "log1p_to_one":
                return str(getattr(code, op)(*args))
            case "sin" | "cos" | "atan":
                return code.by_lane(op, *args)
            case "ndtr":
                return expand_ndtr(code, *args)
            case "less":
                return code.compare("olt", *args)
            case "and" | "or":
                return code.emit(f"{op} {code.truth} {args[0]}, {args[1]}")
            case "not":
                return code.emit(f"icmp eq {code.truth} {args[0]}, zeroinitializer")
            case "select":
                return code.select(*args)
            case "least" | "greatest":
                return code.select(code.compare("olt" if op == "least" else "ogt", *args), *args)
            case "guarded":
                return code.select(args[1], args[0], code.number(math.nan))
            case "flag":
                return code.emit(f"trunc i64 {code.emit(f'lshr i64 %flags, {each.detail}')} to i1")
            case "parameter":
                pointer = self._pointer("%theta", ("%row", 8 * self.k), (8, each.detail))
                return code.emit(f"load double, {pointer}")
            case "product":
                return self._product(each.detail, args)
            case "entry":
                size = len(each.args[0].detail[0])
                return code.emit(f"extractelement <{size} x double> {args[0]}, i32 {each.detail}")
        raise NotImplementedError(op)

    def _product(self, matrix: Sequence[Sequence[float]], weights: list[str]) -> str:
        """Of scalars with a constant matrix: a vector, of which "entry" nodes take the parts."""
        code = self.scalars.widened(len(matrix[0]))
        total = "zeroinitializer"
        for row, weight in zip(matrix, weights, strict=True):
            values = ", ".join(f"double {literal(x)}" for x in row)
            total = code.fused(code.spread(weight), f"<{values}>", total)
        return total

    def _pointer(self, base: str, *products: tuple[object, object]) -> str:
        return "ptr " + self.scalars.emit(
            f"inttoptr i64 {self.scalars.offset(base, *products)} to ptr"
        )

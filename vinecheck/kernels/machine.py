"""LLVM text to machine code for this processor. The cache on disk can only save time."""

import ctypes
import logging
import os
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from hashlib import sha256
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from vinecheck.arrays import Floats
from vinecheck.kernels.loops import ARGUMENTS, NAME

# Whoever listens is told of each compilation.
LOG = logging.getLogger("vinecheck.compiling")
SIGNATURE = ctypes.CFUNCTYPE(None, *[ctypes.c_int64] * len(ARGUMENTS))
DIGEST_BYTES = 32

_lock = threading.Lock()


class Code(NamedTuple):
    """`call` releases the interpreter's lock."""

    address: int
    call: Callable[..., None]


class _Processor(NamedTuple):
    description: str
    lanes: int
    target: Any
    engine: Any


def lanes() -> int:
    """The doubles in one of this processor's vectors."""
    with _lock:
        return _processor().lanes


def load(text: str, key: str | None = None) -> Code:
    """`key` names the code in the cache. By default the text itself does."""
    import llvmlite.binding as llvm

    with _lock:
        name, target = _name(key or text), _processor().target
        if found := _linked(name):
            return found
        LOG.info("compiling")
        module = llvm.parse_assembly(text.replace(f"@{NAME}", f"@{name}"))
        module.triple = target.triple
        # LLVM's scheduler would finish one vector before the next, and they must take turns.
        llvm.set_option("", "-enable-misched=false")
        try:
            machine_code = target.emit_object(module)
        finally:
            llvm.set_option("", "-enable-misched=true")
        _store(name, machine_code)
        return _link(name, machine_code)


def built(
    key: str | None, count: int, build: Callable[[], tuple[int, list[str]]]
) -> tuple[int, list[Code]]:
    """A number and `count` kernels, from their texts. A `key` that is known skips even `build`."""
    with _lock:
        if key and (number := _cached(_name(key))):
            codes = [code for place in range(count) if (code := _linked(_name(f"{key} {place}")))]
            if len(codes) == count:
                return int(number), codes
    size, texts = build()
    codes = [load(text, key and f"{key} {place}") for place, text in enumerate(texts)]
    if key:
        _store(_name(key), b"%d" % size)
    return size, codes


def _name(key: str) -> str:
    return "k" + sha256((_processor().description + key).encode()).hexdigest()[:40]


def _linked(name: str) -> Code | None:
    if address := _processor().engine.get_function_address(name):
        return Code(address, SIGNATURE(address))
    machine_code = _cached(name)
    return _link(name, machine_code) if machine_code else None


def _link(name: str, machine_code: bytes) -> Code:
    import llvmlite.binding as llvm

    engine = _processor().engine
    engine.add_object_file(llvm.ObjectFileRef.from_data(machine_code))
    engine.finalize_object()
    address = engine.get_function_address(name)
    return Code(address, SIGNATURE(address))


def address_of(function: Any) -> int:
    """Of a Python function that `SIGNATURE` has wrapped."""
    return ctypes.cast(function, ctypes.c_void_p).value or 0


def doubles_at(address: int, count: int) -> Floats:
    return np.asarray((ctypes.c_double * count).from_address(address))


def cache_folder() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen) / "vinecheck"
    usual = "LOCALAPPDATA" if sys.platform == "win32" else "XDG_CACHE_HOME"
    return Path(os.environ.get(usual) or Path.home() / ".cache") / "vinecheck"


@cache
def _processor() -> _Processor:
    import llvmlite.binding as llvm

    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = llvm.get_host_cpu_name(), ""
    with suppress(RuntimeError):
        features = llvm.get_host_cpu_features().flatten()

    def target() -> Any:
        triple = llvm.Target.from_triple(llvm.get_process_triple())
        return triple.create_target_machine(name, features, opt=2, jit=True)

    # The engine owns its target, so compiling needs another.
    engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target())
    description = f"{llvm.get_process_triple()} {name} {features} {llvm.llvm_version_info}"
    return _Processor(description, 8 if "+avx512f" in features else 4, target(), engine)


def _cached(name: str) -> bytes | None:
    try:
        content = (cache_folder() / name).read_bytes()
    except (OSError, RuntimeError):  # The second is for a user without a home.
        return None
    digest, machine_code = content[:DIGEST_BYTES], content[DIGEST_BYTES:]
    return machine_code if sha256(name.encode() + machine_code).digest() == digest else None


def _store(name: str, machine_code: bytes) -> None:
    with suppress(OSError, RuntimeError):
        cache_folder().mkdir(mode=0o700, parents=True, exist_ok=True)
        draft = cache_folder() / f"{name}.{os.getpid()}"
        try:
            draft.write_bytes(sha256(name.encode() + machine_code).digest() + machine_code)
            draft.replace(cache_folder() / name)
        finally:
            draft.unlink(missing_ok=True)

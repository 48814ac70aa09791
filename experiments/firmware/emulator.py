"""C built for a Cortex-M4F, and run in Unicorn, which counts its instructions and its stack.

A program has `int start(void)` and `int step(void)`, and the float arrays `input` and `output`.
"""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

from common.errors import InputError

COMPILER = "arm-none-eabi-gcc"
FLAGS = (
    *("-mcpu=cortex-m4", "-mthumb", "-mfloat-abi=hard", "-mfpu=fpv4-sp-d16"),
    *("-std=c99", "-O2", "-ffp-contract=fast", "-fno-math-errno"),
)
RAM = 0x2000_0000  # its address
MEMORY = 2**20  # bytes of flash, and of RAM
STACK_TOP = RAM + MEMORY
RETURN_ADDRESS = MEMORY - 2  # where no code is
THUMB = 1  # the lowest bit of a function's address
LONG_FROM = 0xE800  # a halfword from this on starts an instruction of two halfwords
UNUSED = 0xA5  # fills the stack, to show how deep it went
LINKING = ("-nostartfiles", "--specs=nano.specs", "-Wl,-e,step,-Ttext=0", f"-Wl,-Tdata={RAM:#x}")


def compiler_version() -> str:
    if not shutil.which(COMPILER):
        raise InputError(
            f"This needs {COMPILER}; on Debian, install gcc-arm-none-eabi and "
            "libnewlib-arm-none-eabi."
        )
    return subprocess.check_output([COMPILER, "-dumpversion"], text=True).strip()


class Program:
    """A built program, after its `start`. `sources` has each file's text by its name."""

    def __init__(self, sources: dict[str, str]) -> None:
        import unicorn
        from unicorn import arm_const

        self.instructions = 0
        self._in_block: dict[tuple[int, int], int] = {}  # by its address and size
        self._core: Any = unicorn.Uc(
            unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS
        )
        self._core.ctl_set_cpu_model(arm_const.UC_CPU_ARM_CORTEX_M4)
        self._core.mem_map(0, MEMORY, unicorn.UC_PROT_READ | unicorn.UC_PROT_EXEC)
        self._core.mem_map(RAM, MEMORY, unicorn.UC_PROT_READ | unicorn.UC_PROT_WRITE)
        self._core.mem_write(RAM, bytes([UNUSED]) * MEMORY)
        self._core.hook_add(unicorn.UC_HOOK_BLOCK, self._count)
        with tempfile.TemporaryDirectory() as folder:
            self._load(_built(sources, Path(folder)))
        if not self._call("start"):
            raise ValueError("The program did not start.")
        self.instructions = 0

    def _load(self, path: Path) -> None:
        from elftools.elf.constants import SH_FLAGS
        from elftools.elf.elffile import ELFFile

        self.flash_bytes = 0
        self._static_bytes = 0
        with path.open("rb") as file:
            image: Any = ELFFile(file)
            for section in image.iter_sections():
                if section["sh_flags"] & SH_FLAGS.SHF_ALLOC:
                    self._core.mem_write(section["sh_addr"], section.data())
                    if section["sh_type"] != "SHT_NOBITS":
                        self.flash_bytes += section["sh_size"]
                    if section["sh_addr"] >= RAM:
                        self._static_bytes += section["sh_size"]
            symbols = image.get_section_by_name(".symtab").iter_symbols()
            self._symbols = {symbol.name: symbol.entry for symbol in symbols}

    @property
    def ram_bytes(self) -> int:
        """Its static memory, and the deepest stack so far."""
        stack = self._core.mem_read(RAM + MEMORY // 2, MEMORY // 2)
        return self._static_bytes + len(stack.lstrip(bytes([UNUSED])))

    def step(self, values: np.ndarray) -> np.ndarray | None:
        """Put `values` in `input` and call `step`. Returns `output`, if that says there is any."""
        self._core.mem_write(self._symbols["input"].st_value, values.astype("<f4").tobytes())
        if not self._call("step"):
            return None
        output = self._symbols["output"]
        return np.frombuffer(self._core.mem_read(output.st_value, output.st_size), "<f4")

    def _call(self, function: str) -> int:
        from unicorn import arm_const

        self._core.reg_write(arm_const.UC_ARM_REG_SP, STACK_TOP)
        self._core.reg_write(arm_const.UC_ARM_REG_LR, RETURN_ADDRESS | THUMB)
        self._core.emu_start(self._symbols[function].st_value, RETURN_ADDRESS)
        return int(self._core.reg_read(arm_const.UC_ARM_REG_R0))

    def _count(self, core: Any, address: int, size: int, _: object) -> None:
        """Called as each run of instructions without a branch begins."""
        if (address, size) not in self._in_block:
            self._in_block[address, size] = _thumb_instructions(core.mem_read(address, size))
        self.instructions += self._in_block[address, size]


def _built(sources: dict[str, str], folder: Path) -> Path:
    compiler_version()
    for name, text in sources.items():
        (folder / name).write_text(text)
    units = [name for name in sources if name.endswith(".c")]
    command = [COMPILER, *FLAGS, "-Wall", "-Werror", *units, *LINKING, "-lm", "-o", "program"]
    subprocess.run(command, cwd=folder, check=True)
    return folder / "program"


def _thumb_instructions(code: bytes) -> int:
    halfwords = np.frombuffer(code, "<u2")
    count = 0
    place = 0
    while place < len(halfwords):
        place += 2 if halfwords[place] >= LONG_FROM else 1
        count += 1
    return count

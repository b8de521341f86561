"""Builds the native modules, and the metadata that depends on the build. pyproject.toml has the rest."""

import gc
import os
import re
import sys
from pathlib import Path

from Cython.Build import cythonize
from pybind11.setup_helpers import ParallelCompile, Pybind11Extension
from setuptools import Extension, setup
from setuptools.command.build_py import build_py

if sys.platform == "win32":
    FLAGS = ["/O2", "/std:c++17", "/utf-8"]
    CYTHON_FLAGS = []
else:
    # No -march=native: the instruction set is chosen at run time.
    # No fast-math: minus infinity is a legal score.
    FLAGS = ["-O3", "-g0", "-std=c++17", "-ffp-contract=off"]
    # Most of Cython's output is glue, on which -O3 only spends time.
    CYTHON_FLAGS = ["-O2", "-ftree-vectorize"]

gc.set_threshold(1_000_000)  # Cython would spend a third of its time on collections

# Such as address,undefined: see scripts/sanitize.sh.
SANITIZERS = [f"-fsanitize={x}" for x in [os.environ.get("FASTTAG_SANITIZE")] if x]
if SANITIZERS:
    FLAGS += [*SANITIZERS, "-O1", "-g1", "-fno-sanitize-recover=all"]
    CYTHON_FLAGS = ["-O0"]  # optimising their instrumented glue would take minutes


OPEN_MODELS_ONLY = bool(os.environ.get("FASTTAG_OPEN_MODELS_ONLY"))
LEFT_OUT = ["zh-seg", "zh-pos", "zh-pinyin"] if OPEN_MODELS_ONLY else []
LICENCES = ["MIT", "CC-BY-SA-4.0", "LicenseRef-WordNet-3.0"]
LICENCES += [] if OPEN_MODELS_ONLY else ["LicenseRef-Research-Use-Only"]


class WithoutLeftOut(build_py):
    """It removes the files afterwards, since an earlier build may have copied them already."""

    def run(self) -> None:
        super().run()
        for name in LEFT_OUT:
            for path in Path(self.build_lib, "fasttag", "models").glob(f"{name}.*"):
                path.unlink()


def description() -> str:
    """The README, for pages on which a relative link leads nowhere.

    Such links go to the address in FASTTAG_FILES_URL, under which the repository's files are
    served. Without one, a link becomes the name of its file, and a picture is left out.
    """
    base = os.environ.get("FASTTAG_FILES_URL", "").rstrip("/")

    def link(match: re.Match[str]) -> str:
        is_picture, text, target = match.groups()
        if base:
            return f"{is_picture}[{text}]({base}/{target}{'?raw=true' if is_picture else ''})"
        return "" if is_picture else f"{text} (`{target.partition('#')[0]}`)"

    readme = Path("README.md").read_text(encoding="utf-8")
    return re.sub(r"(!?)\[([^\]]*)\]\((?!https?:|#)([^)]*)\)", link, readme)


def files(folder: str, pattern: str) -> list[str]:
    return sorted(path.as_posix() for path in Path(folder).rglob(pattern))


kernels = Pybind11Extension(
    "fasttag._kernels",
    files("csrc", "*.cpp"),
    depends=files("csrc", "*.hpp"),
    cxx_std=17,
    extra_compile_args=FLAGS,
    extra_link_args=SANITIZERS,
)
# Cython's support code is compiled once, into a module of its own.
SHARED = "fasttag._cython"
sources = {x.removesuffix(".pyx").replace("/", "."): x for x in files("fasttag", "*.pyx")}
token_loops = [
    Extension(
        name,
        [source],
        language="c++" if name != SHARED else None,
        include_dirs=["csrc"],
        depends=[x.as_posix() for x in Path("csrc").glob("*.hpp")],
        extra_compile_args=FLAGS + CYTHON_FLAGS,
        extra_link_args=SANITIZERS,
    )
    for name, source in {SHARED: "fasttag/_cython.cpp", **sources}.items()
]
directives = {
    "language_level": 3,
    "boundscheck": False,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
}

ParallelCompile().install()
setup(
    long_description=description(),
    long_description_content_type="text/markdown",
    license_expression=" AND ".join(LICENCES),
    cmdclass={"build_py": WithoutLeftOut},
    ext_modules=[
        kernels,
        *cythonize(
            token_loops,
            build_dir="build/cython",
            compiler_directives=directives,
            shared_utility_qualified_name=SHARED,
        ),
    ],
    options={"build_ext": {"parallel": os.cpu_count()}},
)

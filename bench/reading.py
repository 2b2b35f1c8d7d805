#!/usr/bin/python3
"""Measures the time and peak memory of reading each file format, as `falc info` on files of about 5 MB and 50 MB.

Stacks of frames are read by `falc background`, with their frames scaled to almost nothing, since `info` decodes only the first.
Needs NumPy, SciPy, h5py and Pillow, and a Unix system. Prints a Markdown table. Times are the best of several runs and include start-up.
"""
import argparse
import subprocess
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path

import h5py
import numpy as np
import scipy.io
from PIL import Image

from processes import launch

COLUMNS = 500
FRAME_ROWS = 100
STACKS = ("tif", "png", "webp")
SCHEMAS = "http://schemas.openxmlformats.org"
Writer = Callable[[Path, np.ndarray], None]


def write_text(path: Path, table: np.ndarray, delimiter: str = ",", decimal: str = ".", encoding: str = "utf-8") -> None:
    with path.open("w", encoding=encoding) as file:
        for row in table:
            file.write(delimiter.join(map(repr, row.tolist())).replace(".", decimal) + "\n")


def write_market_array(path: Path, table: np.ndarray) -> None:
    with path.open("w") as file:
        file.write(f"%%MatrixMarket matrix array real general\n{COLUMNS} {len(table)}\n")
        for row in table:
            file.writelines(f"{value!r}\n" for value in row.tolist())


def write_market_cells(path: Path, table: np.ndarray) -> None:
    with path.open("w") as file:
        file.write(f"%%MatrixMarket matrix coordinate real general\n{len(table)} {20 * COLUMNS} {table.size}\n")
        for i, row in enumerate(table, 1):
            file.writelines(f"{i} {20 * j} {value!r}\n" for j, value in enumerate(row.tolist(), 1))


def write_hdf5(path: Path, table: np.ndarray) -> None:
    with h5py.File(path, "w", userblock_size=512) as file:
        file.create_dataset("x", data=table, compression="gzip", compression_opts=1).attrs["MATLAB_class"] = np.bytes_("double")
    with path.open("r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def write_plain_hdf5(path: Path, table: np.ndarray) -> None:
    with h5py.File(path, "w") as file:
        file["run/x"] = table


def write_octave(path: Path, table: np.ndarray) -> None:
    np.savetxt(path, table, "%.17g", header=f"name: x\ntype: matrix\nrows: {len(table)}\ncolumns: {COLUMNS}")


def write_zip(path: Path, table: np.ndarray) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive, archive.open("data.csv", "w") as file:
        np.savetxt(file, table, "%.17g", ",")


def write_stack(path: Path, table: np.ndarray, kind: str = "u1", **options: object) -> None:
    values = np.clip(128 + 40 * table[:len(table) // FRAME_ROWS * FRAME_ROWS], 0, 255).astype(kind)
    first, *rest = map(Image.fromarray, values.reshape(-1, FRAME_ROWS, COLUMNS))
    first.save(path, save_all=True, append_images=rest, **options)


def write_workbook(path: Path, table: np.ndarray) -> None:
    links = f"{SCHEMAS}/officeDocument/2006/relationships"
    main = f'xmlns="{SCHEMAS}/spreadsheetml/2006/main"'
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name, kind, target in (("_rels/.rels", "officeDocument", "xl/workbook.xml"), ("xl/_rels/workbook.xml.rels", "worksheet", "s.xml")):
            book.writestr(name, f'<Relationships xmlns="{SCHEMAS}/package/2006/relationships">'
                                f'<Relationship Id="a" Type="{links}/{kind}" Target="{target}"/></Relationships>')
        book.writestr("xl/workbook.xml", f'<workbook {main} xmlns:r="{links}"><sheets><sheet name="S" sheetId="1" r:id="a"/></sheets></workbook>')
        with book.open("xl/s.xml", "w") as sheet:
            sheet.write(f"<worksheet {main}><sheetData>".encode())
            for row in table:
                sheet.write(("<row>" + "".join(f"<c><v>{value!r}</v></c>" for value in row.tolist()) + "</row>").encode())
            sheet.write(b"</sheetData></worksheet>")


# The file's extension, about how many bytes it takes for each number, and its writer.
FORMATS: dict[str, tuple[str, float, Writer]] = {
    "CSV": ("csv", 19.6, write_text),
    "UTF-16 text, decimal commas": ("txt", 39.3, lambda path, table: write_text(path, table, "\t", ",", "utf-16")),
    ".npy, C order": ("npy", 8, np.save),
    ".npy, Fortran order": ("npy", 8, lambda path, table: np.save(path, table.T)),
    ".npz, compressed": ("npz", 7.7, np.savez_compressed),
    ".mat v4": ("mat", 8, lambda path, table: scipy.io.savemat(path, {"x": table}, format="4")),
    ".mat v7": ("mat", 7.7, lambda path, table: scipy.io.savemat(path, {"x": table}, do_compression=True)),
    ".mat v7.3": ("mat", 7.8, write_hdf5),
    ".mtx, array": ("mtx", 19.6, write_market_array),
    ".mtx, coordinate": ("mtx", 29, write_market_cells),
    ".xlsx": ("xlsx", 11, write_workbook),
    ".npy, long double": ("npy", 16, lambda path, table: np.save(path, table.astype(np.longdouble))),
    "Octave text": ("mat", 20.2, write_octave),
    "HDF5": ("h5", 8, write_plain_hdf5),
    "CSV in a zip": ("zip", 10, write_zip),
    "Parquet": ("parquet", 8, lambda path, table: np.save(path.with_suffix(".npy"), table)),
    "TIFF stack, float": ("tif", 4, lambda path, table: write_stack(path, table, "f4")),
    "animated PNG": ("png", 1, lambda path, table: write_stack(path, table, compress_level=1)),
    "animated WebP": ("webp", 1, lambda path, table: write_stack(path, table, lossless=True, method=0, quality=0)),
}


def measure(falc: str, name: str, megabytes: float, runs: int) -> str:
    extension, size, write = FORMATS[name]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / f"data.{extension}"
        write(path, np.random.default_rng(1).standard_normal((max(2, round(megabytes * 1e6 / size / COLUMNS)), COLUMNS)))
        if extension == "parquet":
            subprocess.run([falc, "convert", path.with_suffix(".npy"), path], check=True, capture_output=True)
        command: list[str | Path] = [falc, "info", path]
        if extension in STACKS:
            command = [falc, "background", path, "--size", "10", "--quiet", "--force", "-o", Path(folder) / "out"]
        seconds, peak = min(launch(command) for _ in range(runs))
        return f"{path.stat().st_size / 1e6:.0f} MB | {seconds:.2f} s | {peak:.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--falc", default="artifacts/cli/falc", help="the program to measure")
    parser.add_argument("--sizes", type=float, nargs="+", default=[5, 50], help="file sizes in megabytes")
    parser.add_argument("--runs", type=int, default=3, help="runs for each file")
    parser.add_argument("--only", default="", help="measure only the formats whose name holds this text")
    settings = parser.parse_args()
    print("| format |" + " file | time | peak |" * len(settings.sizes))
    print("|---|" + "--:|" * 3 * len(settings.sizes))
    for name in FORMATS:
        if settings.only in name:
            print(f"| {name} |", " | ".join(measure(settings.falc, name, size, settings.runs) for size in settings.sizes), "|", flush=True)


if __name__ == "__main__":
    main()

#!/usr/bin/python3
"""Writes the fixtures beside this script with NumPy, SciPy, h5py, Octave, tifffile and Pillow, which are independent of Falc."""
import subprocess
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse
import tifffile
from PIL import Image

HERE = Path(__file__).resolve().parent
TABLE = np.array([[1, 2, 3], [4, 5, 6]])
SPARSE = scipy.sparse.csc_matrix(np.array([[0, 1.5, 0], [0, 0, 0], [-2, 0, 7]]))
# Height 2, width 3, 3 channels and 4 frames, counting up in the order of Falc's cells.
CLIP = np.arange(72).reshape((2, 3, 3, 4), order="F")


def write_numpy() -> None:
    types = ["<f2", ">f4", ">f8", "i1", ">i2", "<i4", ">i8", "u1", "<u2", ">u4", "<u8", "longdouble"]
    arrays = {f"type{k}": TABLE.astype(name) for k, name in enumerate(types)}
    np.savez(HERE / "arrays.npz", **arrays, fortran=np.asfortranarray(TABLE), logical=TABLE > 2, vector=TABLE[0], complex=TABLE * 1j,
             words=np.array(["a", "b"]), colour=np.moveaxis(CLIP, 3, 0).copy(), last=CLIP.copy(), grey=CLIP[:, :, 0].transpose(2, 0, 1).copy())
    np.savez_compressed(HERE / "single.npz", table=TABLE, rate=50.0)
    np.save(HERE / "table.npy", TABLE.astype("<f4"))
    for form in ("csr", "csc", "coo"):
        scipy.sparse.save_npz(HERE / f"{form}.npz", SPARSE.asformat(form))


def write_matlab() -> None:
    common = {"table": TABLE.astype(float), "sparse": SPARSE, "complex": TABLE * 1j, "words": "abc"}
    scipy.io.savemat(HERE / "v4.mat", common, format="4")
    for name, compress in (("v6.mat", False), ("v7.mat", True)):
        scipy.io.savemat(HERE / name, {**common, "small": TABLE.astype("u1"), "clip": CLIP, "record": {"a": 1}}, do_compression=compress)


def write_hdf5() -> None:
    with h5py.File(HERE / "v73.mat", "w", userblock_size=512) as file:
        def add(name: str, kind: str, values: np.ndarray, **options: object) -> h5py.Dataset:
            dataset = file.create_dataset(name, data=values.T, **options)
            dataset.attrs["MATLAB_class"] = np.bytes_(kind)
            return dataset

        add("table", "double", TABLE.astype(float))
        add("small", "uint8", TABLE.astype("u1"))
        add("clip", "single", CLIP.astype("f4"), chunks=(3, 2, 2, 2), compression="gzip")
        add("words", "char", np.array([[97, 98]], "u2"))
        add("complex", "double", np.zeros((2, 3), [("real", "f8"), ("imag", "f8")]))
        add("empty", "double", np.array([5, 0], "u8")).attrs["MATLAB_empty"] = np.uint8(1)
        file.create_group("record").attrs["MATLAB_class"] = np.bytes_("struct")
        sparse = file.create_group("sparse")
        sparse.attrs.update(MATLAB_class=np.bytes_("double"), MATLAB_sparse=np.uint64(3))
        sparse.update(data=SPARSE.data, ir=SPARSE.indices.astype("u8"), jc=SPARSE.indptr.astype("u8"))
    with h5py.File(HERE / "types73.mat", "w", userblock_size=512) as file:
        for kind in "f8 f4 i1 i2 i4 i8 u1 u2 u4 u8".split():
            file[kind] = TABLE.T.astype(kind)
    for name in "v73.mat", "types73.mat":
        with open(HERE / name, "r+b") as file:
            file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


def write_plain_hdf5() -> None:
    with h5py.File(HERE / "plain.h5", "w") as file:
        file.update({"run/raw/table": TABLE, "run/half": TABLE.astype("f2"), "run/logical": TABLE > 2, "words": "abc"})
        file.update({"big-endian": TABLE.astype(">f8"), "run/up": h5py.SoftLink("/run"), "lost": h5py.SoftLink("/nowhere")})
        file.create_dataset("clip", data=CLIP.transpose(3, 0, 1, 2), chunks=(3, 2, 2, 2), compression="gzip", shuffle=True)
        file.create_dataset("planes", data=np.arange(60).reshape(2, 3, 5, 2).transpose(0, 1, 3, 2))
        file.create_dataset("lzf", data=np.tile(TABLE, (100, 1)), compression="lzf")
        file.create_dataset("filled", data=TABLE).attrs["_FillValue"] = [5]
        file.create_dataset("gaps", data=TABLE.astype("f4")).attrs["_FillValue"] = np.array([np.nan], "f4")
    with h5py.File(HERE / "single.h5", "w", libver="latest") as file:
        file.update({"a/table": TABLE, "a/time": TABLE[0], "rate": 50.0})
    with h5py.File(HERE / "chunked.h5", "w") as file:
        tall = np.outer(np.arange(23) % 5 + 1, np.arange(7) + 1).astype("i2")
        tall[17, 3] += 40
        file.create_dataset("tall", data=tall, chunks=(5, 3), compression="gzip")
        file.create_dataset("wide", data=tall.T, chunks=(3, 5))


def write_octave() -> None:
    script = """
        table = [1 2 3; 4 5 6]; gaps = [NaN NA; Inf -Inf]; clip = reshape(0:71, 2, 3, 3, 4); cells = sparse([0 1.5 0; 0 0 0; -2 0 7]);
        truth = table > 2; marks = cells > 0; small = int8(table); floats = single(table); one = 2.5; yes = true; byte = uint8(7);
        rising = 0:0.1:0.3; falling = 10:-3:0; diagonal = diag([1 2]); turn = eye(3)(:, [2 3 1]); none = zeros(2, 0); wave = [1i 2];
        decoy = sprintf("a\\n# name: inner\\n# type: scalar\\n4\\n"); record.inner = {table, "a"}; action = @(x) x + one;
        global shared; shared = [9 8];
        save_header_format_string("# Created by Octave"); save -text octave.mat; save -hdf5 octave.h5 table
    """
    subprocess.run(["octave", "--quiet", "--eval", script], cwd=HERE, check=True)


def write_stacks() -> None:
    """Three frames of 20×18. Channel c of pixel (x, y) in frame k is x + 2y + 10c, and 100 more in the columns from 4k to 4k + 3."""
    folder = HERE / "Stacks"
    folder.mkdir(exist_ok=True)
    k, y, x, c = np.indices((3, 18, 20, 3))
    colour = (x + 2 * y + 10 * c + 100 * (x // 4 == k)).astype("u1")
    grey = colour[..., 0]
    plain = {"photometric": "minisblack", "compression": "zlib"}
    tifffile.imwrite(folder / "deep.tif", grey.astype("u2") * 257, byteorder=">", rowsperstrip=5, predictor=True, **plain)
    tifffile.imwrite(folder / "tiles.tif", grey, bigtiff=True, tile=(16, 16), **plain)
    tifffile.imwrite(folder / "planes.tif", colour.transpose(0, 3, 1, 2), photometric="rgb", planarconfig="separate", compression="zlib")
    tifffile.imwrite(folder / "float.tif", np.where(grey == 4, np.nan, 100.5 * grey - 1000).astype("f4"), **plain)
    tifffile.imwrite(folder / "unlisted.tif", grey, imagej=True, truncate=True)
    with tifffile.TiffWriter(folder / "previews.tif") as file:
        for page in grey:
            file.write(page, metadata=None)
            file.write(page[::4, ::4], subfiletype=1, metadata=None)

    def animate(name: str, mode: str, frames: np.ndarray = colour, **options: object) -> None:
        first, *rest = (Image.fromarray(frame).convert(mode) for frame in frames)
        first.save(folder / name, save_all=True, append_images=rest, **options)

    animate("lzw.tif", "RGB", compression="tiff_lzw")
    animate("palette.tif", "P", grey, compression="packbits")
    animate("lzma.tif", "L", grey[:1], compression="lzma")
    animate("patches.png", "RGB")
    animate("blended.png", "RGBA", blend=1, disposal=[0, 2, 0])
    animate("poster.png", "RGB", colour[[2, 0, 1, 2]], default_image=True)
    animate("lossless.webp", "RGB", lossless=True)
    animate("lossy.webp", "RGB", grey, quality=100)


if __name__ == "__main__":
    write_numpy()
    write_matlab()
    write_hdf5()
    write_plain_hdf5()
    write_octave()
    write_stacks()

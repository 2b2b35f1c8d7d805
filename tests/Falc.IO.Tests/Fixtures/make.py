#!/usr/bin/python3
"""Writes the binary fixtures beside this script with NumPy, SciPy and h5py, which are independent of Falc's readers."""
from pathlib import Path

import h5py
import numpy as np
import scipy.io
import scipy.sparse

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


if __name__ == "__main__":
    write_numpy()
    write_matlab()
    write_hdf5()

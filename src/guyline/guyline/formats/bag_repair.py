"""Readable copies of a bag whose recorder never closed it. The bag itself is not touched."""

import os
import re
import shutil
import sqlite3
import struct
from contextlib import closing
from pathlib import Path

from guyline.errors import InputError

SUFFIXES = (".mcap", ".db3")
_MAGIC = b"\x89MCAP0\r\n"
_RECORD = struct.Struct("<BQ")  # opcode, length
_DATA_END = 0x0F
_FOOTER_WITHOUT_INDEX = _RECORD.pack(0x02, 20) + bytes(20) + _MAGIC
_JOURNALS = ("-journal", "-wal")


def is_whole(bag: Path) -> bool:
    """Whether rosbags can read the bag in place. A recorder writes metadata.yaml last."""
    if bag.is_dir() and not (bag / "metadata.yaml").is_file():
        return False
    return all(_is_closed(file) for file in _storage_files(bag))


def repaired_copies(bag: Path, folder: Path) -> list[Path]:
    """Each storage file of `bag`, in order, or a mended copy of it in `folder`."""
    files = _storage_files(bag)
    if not files:
        raise InputError(f"{bag}: not a bag: expected a folder with .mcap or .db3 files")
    # A recorder that had just begun another file leaves it empty.
    files = [file for file in files if file.stat().st_size]
    if not files:
        raise InputError(f"{bag}: the recording ended before anything was saved")
    copies = [folder / f"{index}{file.suffix}" for index, file in enumerate(files)]
    return [file if _is_closed(file) else _mend(file, copy) for file, copy in zip(files, copies, strict=True)]


def _storage_files(bag: Path) -> list[Path]:
    files = [file for file in (bag.iterdir() if bag.is_dir() else [bag]) if file.suffix in SUFFIXES]
    # By number, so that bag_10 follows bag_9.
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(12), file.name))


def _is_closed(file: Path) -> bool:
    if file.suffix == ".db3":
        return not any(Path(f"{file}{ending}").exists() for ending in _JOURNALS)
    with file.open("rb") as stream:
        stream.seek(max(file.stat().st_size - len(_MAGIC), 1))
        return stream.read() == _MAGIC


def _mend(file: Path, copy: Path) -> Path:
    shutil.copyfile(file, copy)
    if file.suffix == ".mcap":
        _seal_mcap(file, copy)
        return copy
    for ending in _JOURNALS:
        if Path(f"{file}{ending}").exists():
            shutil.copyfile(f"{file}{ending}", f"{copy}{ending}")
    with closing(sqlite3.connect(copy)) as database:
        # Opening rolls an unfinished transaction back, and this folds a write-ahead log in.
        database.execute("PRAGMA journal_mode = DELETE")
    return copy


def _seal_mcap(file: Path, copy: Path) -> None:
    """Cut the copy after its last whole record, and end it there."""
    size = copy.stat().st_size
    with copy.open("rb+") as stream:
        if stream.read(len(_MAGIC)) != _MAGIC:
            raise InputError(f"{file}: not an MCAP file")
        end = stream.tell()
        while end + _RECORD.size <= size:
            opcode, length = _RECORD.unpack(stream.read(_RECORD.size))
            # A power cut can leave zeros where data was about to go.
            if opcode in (0, _DATA_END) or end + _RECORD.size + length > size:
                break
            end = stream.seek(length, os.SEEK_CUR)
        stream.truncate(end)
        stream.seek(end)
        stream.write(_FOOTER_WITHOUT_INDEX)

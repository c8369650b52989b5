"""The only code that uses the network."""

import hashlib
import os
import sys
from pathlib import Path

from primateconn.datasets.catalogue import PublishedFile, data_path, files_of
from primateconn.graph import DataError


def fetch(dataset: str, *, download: bool = True) -> Path:
    """Make sure that a data set's files are present and intact, and return their folder.

    A download reaches the folder only once its SHA-256 is right. Nothing is downloaded if
    ``download`` is false or ``PRIMATECONN_OFFLINE=1``; a missing or damaged file is then a
    :class:`DataError`.
    """
    offline = os.environ.get("PRIMATECONN_OFFLINE", "").lower() not in ("", "0", "false", "no")
    for file in files_of(dataset):
        if _is_intact(file):
            continue
        if offline or not download:
            fault = "is damaged (its checksum is wrong)" if file.path.exists() else "is missing"
            unset = "Unset PRIMATECONN_OFFLINE and run" if offline else "Run"
            raise DataError(
                f"{file.path} {fault}. {unset} `primateconn data fetch`, or point "
                "PRIMATECONN_DATA at a folder that has the data."
            )
        _download(file)
    return data_path() / dataset


def _is_intact(file: PublishedFile) -> bool:
    return file.path.is_file() and hashlib.sha256(file.path.read_bytes()).hexdigest() == file.sha256


def _download(file: PublishedFile) -> None:
    import pooch

    print(f"Downloading {file.name} ({file.credit}; licence: {file.licence})", file=sys.stderr)
    logger = pooch.get_logger()
    level = logger.level
    logger.setLevel("WARNING")
    try:
        pooch.retrieve(
            file.url,
            known_hash=f"sha256:{file.sha256}",
            fname=file.path.name,
            path=file.path.parent,
            downloader=pooch.HTTPDownloader(progressbar=True, timeout=30),
        )
    except ValueError as error:
        raise DataError(
            f"The download of {file.url} has the wrong checksum, and was discarded. Try again; "
            "a proxy or login page may be answering in its place."
        ) from error
    except OSError as error:
        raise DataError(
            f"Could not download {file.url} ({type(error).__name__}: {error}). Check the "
            f"connection and that {file.path.parent} is writable, or save the file there yourself."
        ) from error
    finally:
        logger.setLevel(level)

"""A backup: one zip file with the four stores, as SQLite files, and a list of their hashes."""

import hashlib
import os
import shutil
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from pydantic import BaseModel, ValidationError

from emporion_exchange.storage.copying import copy_parts
from emporion_exchange.storage.credentials import SESSIONS
from emporion_exchange.storage.database import Damaged, StorageError
from emporion_exchange.storage.folder import DATABASE_ADDRESS, PARTS, locked
from emporion_exchange.storage.journal import JOURNAL, Head, Journal
from emporion_exchange.storage.snapshots import SNAPSHOT, Snapshot
from emporion_exchange.storage.sqlite_files import Files
from emporion_exchange.storage.whereabouts import no_exchange, reader_of
from emporion_shared.launch import LABEL_FILE, LOCK_FILE
from emporion_shared.refusals import BadInput

FORMAT = 1
MANIFEST = "manifest.json"
MOST_MANIFEST_BYTES = 2**16

_STORES = [Files(Path()).path_of(part).name for part in PARTS]
_JOURNAL = Files(Path()).path_of(JOURNAL).name


class _Versioned(BaseModel):
    format: int


class Manifest(_Versioned):
    made: datetime
    facts: int
    hash: str  # of the last fact
    files: dict[str, str]  # the SHA-256 of each


def back_up(folder: Path, target: Path) -> Manifest:
    """The exchange may be running. It holds all that was acknowledged when the call began."""
    source = reader_of(folder)
    if target.exists():
        raise BadInput(f"{target} exists already; a backup never replaces a file")
    with _failing(f"{target} was not written"), _scratch(target.parent) as scratch:
        with closing(Journal(source)) as journal:
            Snapshot(folder).check_held_by(journal)
        copy_parts(source, Files(scratch), without={SESSIONS.name})
        head = _sound_head(scratch, f"the journal of {folder}")
        if not head.number:
            raise no_exchange(folder)
        if (folder / LABEL_FILE).is_file():
            shutil.copyfile(folder / LABEL_FILE, scratch / LABEL_FILE)
        names = [name for name in (*_STORES, LABEL_FILE) if (scratch / name).exists()]
        manifest = Manifest(
            format=FORMAT, made=datetime.now(UTC), facts=head.number, hash=head.hash,
            files={name: _hash_of(scratch / name) for name in names},
        )  # fmt: skip
        packed = scratch / "backup.zip"
        packed.touch(mode=0o600)
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
            for name in names:
                archive.write(scratch / name, name)
        _flush(packed)
        packed.rename(target)
    return manifest


def restore(backup: Path, folder: Path) -> Manifest:
    with _removed_on_failure(folder), locked(folder):
        if any((folder / name).exists() for name in (_JOURNAL, DATABASE_ADDRESS, SNAPSHOT)):
            raise BadInput(f"{folder} holds an exchange already; restore into a new folder")
        with _failing(f"{folder} was not restored"), unpacked(backup, folder) as (there, manifest):
            # The journal goes last, since it is what makes the folder an exchange.
            for name in sorted(manifest.files, key=lambda name: name == _JOURNAL):
                _flush(there / name)
                for stale in folder.glob(f"{name}-*"):  # SQLite would take its log for this one's
                    stale.unlink()
                (there / name).replace(folder / name)
    return manifest


@contextmanager
def unpacked(backup: Path, within: Path | None = None) -> Iterator[tuple[Path, Manifest]]:
    """Its files in a folder that lasts for the block, once all of them have been checked."""
    with _scratch(within) as scratch:
        try:
            with zipfile.ZipFile(backup) as archive:
                manifest = _manifest_in(archive, backup)
                _unpack(archive, manifest, scratch, backup)
        except (KeyError, ValidationError):
            raise Damaged(f"{backup} is not a whole backup of Emporion's") from None
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
            raise Damaged(f"{backup} is damaged, or not a backup: {error}") from None
        except OSError as error:
            raise BadInput(f"{backup} cannot be unpacked: {error.strerror or error}") from None
        try:
            for part in PARTS:
                Files(scratch, read_only=True).open(part).close()
            head = _sound_head(scratch, "its journal")
        except (BadInput, StorageError) as error:
            kind = type(error) if isinstance(error, BadInput) else Damaged
            raise kind(f"{backup}: {str(error).replace(f'{scratch}{os.sep}', '')}") from None
        if head != (manifest.facts, manifest.hash):
            raise Damaged(f"{backup}: its journal does not end at fact {manifest.facts}")
        yield scratch, manifest


def _manifest_in(archive: zipfile.ZipFile, backup: Path) -> Manifest:
    with archive.open(MANIFEST) as file:
        content = file.read(MOST_MANIFEST_BYTES)
    if (found := _Versioned.model_validate_json(content).format) > FORMAT:
        raise BadInput(
            f"{backup} has format {found}, and this release reads up to {FORMAT}; "
            "install a newer Emporion"
        )
    manifest = Manifest.model_validate_json(content)
    if not {*_STORES} <= manifest.files.keys() <= {*_STORES, LABEL_FILE}:
        raise Damaged(f"{backup} lists other files than a backup has")
    return manifest


def _unpack(archive: zipfile.ZipFile, manifest: Manifest, folder: Path, backup: Path) -> None:
    size = sum(archive.getinfo(name).file_size for name in manifest.files)
    if size > shutil.disk_usage(folder).free:
        raise BadInput(f"{backup} needs {size // 2**20} MB, which {folder.parent} does not have")
    for name, expected in manifest.files.items():
        (folder / name).touch(mode=0o600)
        with archive.open(name) as packed, (folder / name).open("wb") as file:
            shutil.copyfileobj(packed, file)
        if _hash_of(folder / name) != expected:
            raise Damaged(f"{backup} is damaged: {name} does not match its hash")


def _sound_head(folder: Path, name: str) -> Head:
    with closing(Journal(Files(folder, read_only=True))) as journal:
        if broken := journal.broken_links():
            raise Damaged(f"{name} is damaged: {broken[0]}")
        return journal.head()


def _hash_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _flush(path: Path) -> None:
    with path.open("r+b") as file:
        os.fsync(file.fileno())


@contextmanager
def _scratch(within: Path | None) -> Iterator[Path]:
    with TemporaryDirectory(prefix=".emporion-", dir=within, ignore_cleanup_errors=True) as name:
        yield Path(name)


@contextmanager
def _removed_on_failure(folder: Path) -> Iterator[None]:
    """Only a folder that the block has made, and left with nothing but its lock."""
    is_new = not os.path.lexists(folder)
    try:
        yield
    except BadInput:
        with suppress(OSError):
            if is_new and {path.name for path in folder.iterdir()} <= {LOCK_FILE}:
                (folder / LOCK_FILE).unlink(missing_ok=True)
                folder.rmdir()
        raise


@contextmanager
def _failing(outcome: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise BadInput(f"{outcome}: {error.strerror or error}") from None
    except StorageError as error:
        raise BadInput(f"{outcome}: {error}") from None

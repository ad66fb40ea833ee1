"""Fills the new folder `packages` from conda-forge, in two steps. Only the first needs a network.

conda_install.py download PINS          the archives that PINS needs; it has one match specification a line
conda_install.py link ARCHIVES PREFIX   their content, for use at the path PREFIX
"""

import asyncio
import hashlib
import os
import sys
from pathlib import Path

import rattler
from rattler.package_streaming import download_to_path

TARGET = Path("packages").absolute()
SCRATCH = Path("scratch").absolute()


async def download(pins: str) -> None:
    # A site names its mirrors and proxies in the file that all tools built on rattler read.
    client = rattler.Client.from_config(rattler.Config.load_from_default_locations("rattler"))
    records = await rattler.solve(
        ["conda-forge"],
        Path(pins).read_text().splitlines(),
        gateway=rattler.Gateway(cache_dir=SCRATCH, client=client),
        virtual_packages=rattler.VirtualPackage.detect(),
    )
    TARGET.mkdir()
    await asyncio.gather(*(download_to_path(client, each.url, TARGET / each.file_name) for each in records))
    for record in records:
        if hashlib.sha256((TARGET / record.file_name).read_bytes()).digest() != record.sha256:
            raise ValueError(f"{record.file_name} differs from the channel's hash")


async def link(archives: str, prefix: str) -> None:
    records = [await rattler.RepoDataRecord.from_package_archive(file) for file in Path(archives).iterdir()]
    await rattler.install(
        records, TARGET, cache_dir=SCRATCH, alternative_target_prefix=prefix, show_progress=False
    )


if __name__ == "__main__":
    try:
        asyncio.run(download(sys.argv[2]) if sys.argv[1] == "download" else link(sys.argv[2], sys.argv[3]))
    except Exception as error:
        print(f"{type(error).__name__}: {error}", file=sys.stderr, flush=True)
        os._exit(1)
    # rattler's threads can crash an interpreter that is shutting down, so this one does not.
    os._exit(0)

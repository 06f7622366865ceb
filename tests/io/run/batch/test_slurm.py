"""`cutflow submit` against a Slurm of one node on 127.0.0.1, which these tests start and stop."""

import getpass
import os
import re
import shutil
import socket
import subprocess
import time
from pathlib import Path

import pytest
from toy_study import RUN, write_study

SEARCH = os.environ["PATH"] + ":/usr/sbin"
OPTIONS = ("--lumi", "2/fb", "--n-minus-one")

CONFIGURATION = """\
ClusterName=cutflow
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/none
CredType=cred/none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SlurmUser={user}
SlurmdUser={user}
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
NodeName=node NodeHostname={host} NodeAddr=127.0.0.1 CPUs=4
PartitionName=all Nodes=node Default=YES State=UP
"""


def wait_until(holds, what):
    deadline = time.monotonic() + 120
    while not holds():
        assert time.monotonic() < deadline, f"gave up waiting until {what}"
        time.sleep(0.1)


def slurm(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def queue(*options):
    return slurm("squeue", "--noheader", "--array", "--format=%i", *options).split()


def drain():
    wait_until(lambda: not queue(), "every job has ended")


def free_ports():
    with socket.create_server(("127.0.0.1", 0)) as one, socket.create_server(("127.0.0.1", 0)) as other:
        return one.getsockname()[1], other.getsockname()[1]


@pytest.fixture(scope="module", autouse=True)
def cluster(tmp_path_factory):
    if not all(shutil.which(tool, path=SEARCH) for tool in ("slurmctld", "slurmd", "sbatch")):
        pytest.skip("Slurm is not installed")
    folder, host = tmp_path_factory.mktemp("slurm"), socket.gethostname()
    # These daemons trust anyone, and listen on the address of the host's name. It must not be one that others reach.
    prefix = []
    if not re.search(rf"(?m)^127\.0\.0\.1\s.*(?<!\S){re.escape(host)}(?!\S)", Path("/etc/hosts").read_text()):
        prefix, host = ["unshare", "--uts", "sh", "-c", 'hostname localhost && exec "$@"', "sh"], "localhost"
        if subprocess.run([*prefix, "true"], capture_output=True).returncode != 0:
            pytest.skip("Slurm cannot be kept to 127.0.0.1 here")
    for part in "state", "spool":
        (folder / part).mkdir()
    settings = CONFIGURATION.format(host=host.split(".")[0], ports=free_ports(), user=getpass.getuser(), folder=folder)
    (folder / "slurm.conf").write_text(settings)
    daemons = []
    with pytest.MonkeyPatch.context() as patch, open(folder / "daemons.log", "w") as log:
        for name in [name for name in os.environ if name.startswith(("SLURM", "SBATCH", "SQUEUE", "SCANCEL"))]:
            patch.delenv(name)
        patch.setenv("SLURM_CONF", str(folder / "slurm.conf"))
        patch.setenv("PATH", SEARCH)
        try:
            for command in ["slurmctld", "-D"], ["slurmd", "-D", "-N", "node"]:
                daemons.append(subprocess.Popen([*prefix, *command], stdout=log, stderr=log, cwd=folder))
            wait_until(
                lambda: "idle\n" in slurm("sinfo", "--noheader", "--format=%t"), f"the node is up; see {log.name}"
            )
            yield
            slurm("scancel", "--partition=all")
            drain()
        finally:
            for daemon in reversed(daemons):
                daemon.terminate()
                daemon.wait()


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / """Ann's "run" $HOME `id` 5%a"""
    write_study(folder)
    return folder


@pytest.mark.repetitive
def test_a_killed_task_is_redone_and_the_result_is_the_local_one(cutflow, folder, tmp_path, monkeypatch):
    def submit():
        arguments = *RUN, *OPTIONS, "--shards", 8, "-o", "my table.tex", "--report", "it's.html", "--sbatch", "time=5"
        return cutflow("submit", *arguments, cwd=folder).stdout

    # A task calls cmp before it starts its work. This one holds task 3 there, so that it is sure to be caught running.
    (tmp_path / "cmp").write_text(
        f'#!/bin/sh\n[ "$SLURM_ARRAY_TASK_ID" = 3 ] && sleep 300\nexec {shutil.which("cmp")} "$@"\n'
    )
    (tmp_path / "cmp").chmod(0o755)
    with monkeypatch.context() as patch:
        patch.setenv("PATH", f"{tmp_path}:{SEARCH}")
        array = re.search(r"job (\d+) for shards 1-8 of 8", submit())[1]
    batch = folder / "card.batch"
    wait_until(lambda: len(queue()) <= 2, "the other tasks have ended")
    assert queue("--states=RUNNING") == [f"{array}_3"]
    done = {path: path.stat().st_mtime_ns for path in batch.glob("shards/*.json")}
    assert len(done) == 7

    meanwhile = submit()
    assert "waiting or running: 1 of 8" in meanwhile and "for shards" not in meanwhile
    assert len(queue("--states=PENDING")) == 1

    slurm("scancel", "--signal=KILL", "--full", f"{array}_3")
    drain()
    assert "shard 3 of 8 is missing" in (batch / "logs/merge.log").read_text()
    assert not (folder / "my table.tex").exists() and not (batch / "result.json").exists()

    assert "for shards 3 of 8" in submit()
    drain()
    assert done == {path: path.stat().st_mtime_ns for path in done}
    local = cutflow("run", *RUN, *OPTIONS, "--format", "json", "--report", "local.html", cwd=folder).stdout
    assert (batch / "result.json").read_text() == local
    assert (folder / "it's.html").read_text() == (folder / "local.html").read_text()
    assert (folder / "my table.tex").read_text() == cutflow("run", *RUN, *OPTIONS, "--format=latex", cwd=folder).stdout
    assert "Nothing is missing" in submit() and not queue()


def test_a_backslash_in_the_folder_stays_one(cutflow, folder):
    cutflow("submit", *RUN, "--shards", 2, "--dir", r"a\b%j", cwd=folder)
    drain()
    assert (folder / r"a\b%j/table.txt").read_text() == cutflow("run", *RUN, cwd=folder).stdout


def test_a_refusal_by_slurm_is_passed_on(cutflow, folder):
    done = cutflow("submit", *RUN, "--sbatch", "partition=nowhere", status=1, cwd=folder)
    assert "invalid partition" in done.stderr.lower() and not queue()

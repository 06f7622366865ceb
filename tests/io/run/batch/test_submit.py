"""What `cutflow submit` writes, with the scripts run here in place of a batch system."""

import os
import re
import subprocess

import pytest
from toy_study import CARD, RUN, write_study


@pytest.fixture
def folder(tmp_path):
    folder = tmp_path / """a 'b' "c" $(d)\n\\e"""
    write_study(folder)
    return folder


@pytest.fixture
def plan(cutflow, folder):
    return lambda *arguments, status=0: cutflow("submit", "--dry-run", *arguments, status=status, cwd=folder)


def run_workflow(batch):
    """Runs the jobs of the HTCondor files, children last, and gives their names."""
    workflow = (batch / "cutflow.dag").read_text()
    jobs = dict(re.findall(r"(?m)^JOB (\S+) (\S+)$", workflow))
    order = [*re.findall(r"(?m)^PARENT (\S+) CHILD merge$", workflow), "merge"]
    assert sorted(order) == sorted(jobs)
    for job in order:
        text = (batch / jobs[job]).read_text()
        for name, value in re.findall(rf'(?m)^VARS {job} (\w+)="(.*)"$', workflow):
            text = text.replace(f"$({name})", value)
        settings = dict(re.findall(r"(?m)^(\w+) = (.*)$", text))
        assert settings["getenv"] == "True"
        subprocess.run([batch / settings["executable"], *settings.get("arguments", "").split()], cwd="/", check=True)
    return order


def test_odd_paths_stay_paths(cutflow, plan, folder):
    name = '-it\'s "x" $(touch made) `touch made`; *.lhco'
    (folder / "pairs_a.lhco").rename(folder / name)
    options = "--xsec", "8 pb", "--lumi", "1 fb^-1", "--n-minus-one"
    plan(*options, "--shards", 3, "--dir", "my $jobs/", "--format", "csv", "--", "card.yaml", name)
    assert run_workflow(folder / "my $jobs") == ["shard1", "shard2", "shard3", "merge"]
    local = cutflow("run", *options, "--format", "csv", "--", "card.yaml", name, cwd=folder).stdout
    assert (folder / "my $jobs/table.csv").read_text() == local
    assert not list(folder.rglob("made"))


def test_the_command_for_htcondor_hands_the_environment_to_the_jobs(plan):
    """Without -import_env, jobs on a pool of HTCondor 23.9 lost LD_LIBRARY_PATH in spite of getenv = True."""
    assert plan(*RUN).stdout.endswith("run there: condor_submit_dag -force -import_env cutflow.dag\n")


def test_only_what_is_missing_or_damaged_is_redone(cutflow, plan, folder):
    batch = folder / "card.batch"
    plan(*RUN)
    assert len(run_workflow(batch)) == 6 + 1
    assert "Nothing is missing" in plan(*RUN).stdout
    (batch / "shards/2.json").unlink()
    (batch / "shards/4.json").write_text((batch / "shards/4.json").read_text()[:999])
    (batch / "shards/5.json").write_text((batch / "shards/6.json").read_text())
    plan(*RUN)
    assert run_workflow(batch) == ["shard2", "shard4", "shard5", "merge"]
    assert "Nothing is missing" not in plan(*RUN, "--lumi", "5/fb").stdout
    assert run_workflow(batch) == ["merge"]
    assert (batch / "table.txt").read_text() == cutflow("run", *RUN, "--lumi", "5/fb", cwd=folder).stdout


@pytest.mark.parametrize(
    "change, more, fault",
    [
        (lambda folder: (folder / "card.yaml").write_text(CARD.replace("80", "90")), [], "card.yaml has changed"),
        (lambda folder: os.utime(folder / "signal.lhco", (1, 1)), [], "an event file has changed"),
        (lambda folder: None, ["--shards", 3], "the number of shards has changed"),
        (lambda folder: None, ["--n-minus-one"], "the options"),
    ],
)
def test_shards_of_an_earlier_run_are_never_reused(plan, folder, change, more, fault):
    plan(*RUN)
    run_workflow(folder / "card.batch")
    change(folder)
    assert fault in plan(*RUN, *more, status=1).stderr
    assert len(list(folder.glob("card.batch/shards/*.json"))) == 6


def test_a_job_refuses_a_card_that_was_edited_while_it_waited(plan, folder):
    plan(*RUN)
    (folder / "card.yaml").write_text(CARD.replace("80", "90"))
    done = subprocess.run([folder / "card.batch/shard.sh", "1"], capture_output=True, text=True)
    assert done.returncode == 1 and "card.yaml has changed since" in done.stderr


@pytest.mark.parametrize(
    "arguments, fault",
    [
        (["card.yaml", "absent.lhco"], "absent.lhco"),
        (["card.yaml", "-"], "can only read files"),
        (["samples.yaml", "signal.lhco"], "samples.yaml:1"),
        ([*RUN, "--dir", "."], "holds other files"),
        ([*RUN, "-o", "signal.lhco"], "would replace the input"),
        ([*RUN, "--report", "absent/report.html"], "cannot write"),
    ],
)
def test_a_fault_is_found_before_any_job(plan, folder, arguments, fault):
    assert fault in plan(*arguments, status=1).stderr
    assert not list(folder.rglob("cutflow.dag"))


def test_without_slurm_it_says_so(cutflow, folder, monkeypatch):
    monkeypatch.setenv("PATH", str(folder))
    assert "--dry-run" in cutflow("submit", *RUN, status=1, cwd=folder).stderr

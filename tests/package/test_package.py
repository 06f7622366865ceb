"""The product away from its checkout: installed, as a Debian package, and as a library of other projects."""

import json
import os
import shutil
import subprocess

import pytest
from events import event
from mt2 import mt2

pytestmark = pytest.mark.skipif("CUTFLOW_SANITIZED" in os.environ, reason="only the release build is shipped")


def run(*command, **options):
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture
def prefix(program, tmp_path):
    run("cmake", "--install", program.parent, "--prefix", tmp_path / "first")
    return (tmp_path / "first").rename(tmp_path / "moved prefix")


def build_example(prefix, name):
    folder = prefix.parent / name
    source = prefix / "share" / "cutflow" / "examples" / name
    run("cmake", "-G", "Ninja", "-S", source, "-B", folder, f"-DCMAKE_PREFIX_PATH={prefix}")
    run("cmake", "--build", folder)
    return folder


def stop_search_counts(program, examples):
    output = run(program, "run", "stop_search.dat", "samples/ttbar.lhco.gz", "--format=json", cwd=examples)
    return [step["events"] for step in json.loads(output)["samples"][0]["regions"][0]["steps"]]


def test_the_debian_package_runs_card_a(program, examples, tmp_path):
    if not shutil.which("dpkg-shlibdeps") or os.environ.get("CUTFLOW_PORTABLE") == "ON":
        pytest.skip("it needs dpkg-dev, and a build with Debian's libraries")
    run("cpack", "--config", program.parent / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("cutflow_*.deb")
    run("dpkg-deb", "--extract", package, tmp_path / "root")
    usr = tmp_path / "root" / "usr"
    assert stop_search_counts(usr / "bin/cutflow", usr / "share/cutflow/examples") == stop_search_counts(
        program, examples
    )
    dependencies = run("dpkg-deb", "--field", package, "Depends")
    for library in ("libboost-program-options", "libdeflate", "libisal", "libspdlog", "libyaml-cpp", "libzstd"):
        assert library in dependencies
    assert "BSD 3-Clause" in (usr / "share/doc/cutflow/copyright").read_text()
    assert "Highway" in (usr / "share/doc/cutflow/NOTICES").read_text()
    assert "--n-minus-one" in (usr / "share/man/man1/cutflow.1").read_text().replace("\\-", "-")
    script = 'source "$0"; COMP_WORDS=(cutflow tran); COMP_CWORD=1; '
    script += '$(complete -p cutflow | grep -o "_\\w*") cutflow tran; echo $COMPREPLY'
    assert run("bash", "-c", script, usr / "share/bash-completion/completions/cutflow") == "translate\n"


def test_an_outside_project_calls_the_solver(prefix):
    expected = mt2(100, 410, 20, 150, -210, -300, -200, 280, 100, 100)
    assert run(build_example(prefix, "solver_only") / "solver_only") == f"MT2 = {expected:.6f} GeV\n"


def test_an_outside_project_adds_a_statistic_to_both_syntaxes(prefix, write):
    extended = build_example(prefix, "own_statistic") / "my_cutflow"
    # At eta = 1, pT / E = 1 / cosh(1) = 0.648.
    events = write("events.lhco", event(30) + event(30).replace("1 4 0 0", "1 4 1 0") + event())
    cards = [
        write("a.dat", "ZCN_001 = JET:000, CUT:[0.64,0.65]"),
        write("b.yaml", "cuts: [my_centrality(jets) < 0.65]"),
    ]
    for card in cards:
        (survivor,) = run(extended, "run", card, events, "-o/dev/null", "--values=-").splitlines()[1:]
        assert survivor.startswith(f"{events},2,") and ",0.64805" in survivor
    assert "sum(pT) / sum(E)" in run(extended, "explain", "ZCN")


def test_a_private_name_that_two_sources_share_is_an_error_that_names_both(examples, write, tmp_path):
    for name, number in (("a", 1), ("b", 20)):
        write(f"src/core/{name}.cpp", f"static int own() {{ return {number}; }}\nint {name}() {{ return own(); }}\n")
    write("src/core/main.cpp", "int a(), b();\nint main() { return a() + b() - 21; }\n")
    (tmp_path / "src/io").symlink_to(examples.parent.parent / "io")
    lines = ["cmake_minimum_required(VERSION 3.22)", "project(twins CXX)", "include(io/package/sources.cmake)"]
    write("src/CMakeLists.txt", "\n".join([*lines, "add_executable(twins)", "cutflow_sources(twins FOLDERS core)"]))
    run("cmake", "-G", "Ninja", "-S", "src", "-B", "out", "-DCUTFLOW_UNITY=ON", cwd=tmp_path)
    with pytest.raises(AssertionError, match="(?s)b.cpp:1.*redefinition.*a.cpp:1"):
        run("cmake", "--build", "out", cwd=tmp_path)
    write("src/core/b.cpp", "int b() { return 20; }\n")
    run("cmake", "--build", "out", cwd=tmp_path)
    run(tmp_path / "out/twins")


def test_every_missing_library_is_named(examples, tmp_path):
    hidden = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("hwy", "yaml-cpp")]
    with pytest.raises(AssertionError, match="without: hwy yaml-cpp\n.*apt install libhwy-dev libyaml-cpp-dev\n"):
        run("cmake", "-G", "Ninja", "-S", examples.parent.parent, "-B", tmp_path, *hidden)

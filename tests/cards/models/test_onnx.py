"""ONNX models against scikit-learn, NumPy and ONNX Runtime's own Python package."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import onnx
import onnx.parser
import onnxruntime
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from skl2onnx import to_onnx
from sklearn.ensemble import GradientBoostingClassifier, RandomForestRegressor
from sklearn.linear_model import LogisticRegression
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

TOP = Path(__file__).resolve().parents[3]
RANDOM = np.random.default_rng(1)
INPUTS, ROWS = (RANDOM.normal(size=(count, 3)).astype(np.float32) * [1, 20, 0.5] for count in (300, 101))
TRUTH = INPUTS[:, 0] * INPUTS[:, 2] + INPUTS[:, 1] / 20
CLASSES = np.digitize(TRUTH, [-0.5, 0.5])
DOUBLED = "(float[N, 3] x) => (float[N, 3] y) {y = Add(x, x)}"


def network():
    return make_pipeline(StandardScaler(), MLPClassifier((20, 9), solver="lbfgs", alpha=3, tol=0.01, random_state=1))


@pytest.fixture
def converted(tmp_path):
    def convert(estimator, precision=np.float32, **options):
        model = to_onnx(estimator, INPUTS[:1].astype(precision), options=options or None, target_opset=15)
        model.ir_version = 8  # Older runtimes refuse a newer one.
        onnx.save(model, tmp_path / "model.onnx")
        return tmp_path / "model.onnx"

    return convert


@pytest.fixture
def written(tmp_path):
    """Saves a graph that is given in ONNX's textual syntax."""

    def save(graph):
        model = onnx.parser.parse_model(f'<ir_version: 8, opset_import: ["" : 13]> graph {graph}')
        onnx.save(model, tmp_path / "model.onnx")
        return tmp_path / "model.onnx"

    return save


@pytest.mark.parametrize(
    ("estimator", "labels", "options"),
    [
        (network(), CLASSES, {}),
        (network(), TRUTH > 0, {"zipmap": False}),
        (GradientBoostingClassifier(n_estimators=10), CLASSES, {"zipmap": False}),
        (LogisticRegression(), CLASSES + 11, {"precision": np.float64, "zipmap": False}),
    ],
)
def test_a_classifier_gives_scikit_learns_probabilities_and_then_its_label(
    predict, converted, estimator, labels, options
):
    estimator.fit(INPUTS, labels.astype(int))
    expected = np.column_stack([estimator.predict_proba(ROWS), estimator.predict(ROWS)])
    assert_allclose(predict(converted(estimator, **options), ROWS, expected.shape[1]), expected, atol=1e-5)


def test_classes_that_are_texts_come_in_scikit_learns_order(predict, converted):
    estimator = LogisticRegression().fit(INPUTS, np.array(["top", "W", "higgs"])[CLASSES])
    assert_allclose(predict(converted(estimator), ROWS, 3), estimator.predict_proba(ROWS), atol=1e-5)


def test_a_regression_is_undefined_just_where_an_input_is(predict, converted):
    estimator = RandomForestRegressor(5, random_state=1).fit(INPUTS, TRUTH)
    rows, expected = ROWS.copy(), estimator.predict(ROWS)
    rows[::7, 1] = expected[::7] = np.nan
    assert_allclose(predict(converted(estimator), rows)[:, 0], expected, atol=1e-5)


def test_the_network_from_atlas(predict, shared):
    path = shared / "data" / "models" / "atlas_hhh_resonant.onnx"
    rows = np.random.default_rng(2).normal(size=(500, 10)).astype(np.float32)
    (expected,) = onnxruntime.InferenceSession(path).run(None, {"input": rows})
    assert np.ptp(expected) > 0.5
    assert_allclose(predict(path, rows), expected, atol=1e-6)


def test_a_score_does_not_depend_on_the_other_events_of_its_batch(evaluate, card_of, events_of, converted):
    model = converted(network().fit(INPUTS, TRUTH > 0), zipmap=False)
    call = 'predict("m", x0, x1, x2, output=1)'
    rows = np.tile(ROWS, (50, 1))
    found = evaluate(card_of(model, call, f"{call} if x0 > 1.8 else -1"), events_of(rows), "--threads", 2)
    assert_array_equal(found[:, 0], np.tile(found[: len(ROWS), 0], 50))
    assert_array_equal(found[:, 1], np.where(rows[:, 0] > 1.8, found[:, 0], -1))


@pytest.mark.parametrize("shape", ["1, 3", "8, 3", "3", "N, 1, 3"])
def test_inputs_of_other_shapes(predict, written, shape):
    model = written(DOUBLED.replace("N, 3", shape))
    assert_allclose(predict(model, ROWS, 3), 2 * ROWS, rtol=1e-6)


def test_several_tensors_of_several_types_are_inputs_with_names(evaluate, card_of, events_of, written, refusal):
    model = written(
        """(double[N] pt, int64[N] tracks, bool[N] tagged) => (double[N] scaled, double[N] chosen) {
        count = Cast<to=11>(tracks)
        scaled = Mul(pt, count)
        chosen = Where(tagged, pt, count)}"""
    )
    call = 'predict("m", tagged=x2 > 0, pt=x0, tracks=x1, output={})'
    events = events_of([[0.1, 3, 1], [0.2, -4, 0], [0.3, 2.5, 1]])
    found = evaluate(card_of(model, call.format(0), call.format('"chosen"')), events)
    assert_array_equal(found, [[0.1 * 3, 0.1], [-0.8, -4], [np.nan, np.nan]])
    assert "takes 3 inputs (pt, tracks, tagged), but is given 2" in refusal(model, 'predict("m", met, 1)')
    assert "has no margin" in refusal(model, 'predict("m", met, 1, 1, margin=true)')


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (DOUBLED.replace("N, 3", "N, K"), "the input 'x' has a second axis of open length"),
        ("(string[N] x) => (string[N] y) {y = Identity(x)}", "the input 'x' is not a tensor of float"),
        ("(float[N, 3] x) => (float[1, 3] y) {y = ReduceMax<axes=[0]>(x)}", "the output 'y' does not have a row for"),
        (DOUBLED.replace("Add", "Unheard"), "model.onnx: ONNX Runtime says:"),
        (DOUBLED.replace("N, 3", "4000000000, 3"), "fixed batch is past the limit"),
    ],
)
def test_an_unfit_model_is_refused(refusal, written, graph, message):
    assert message in refusal(written(graph))


def test_a_truncated_file_and_weights_in_another_file_are_refused(refusal, written):
    path = written("(float[N, 3] x) => (float[N, 3] y) {y = Add(x, w)}")
    model = onnx.load(path)
    model.graph.initializer.append(onnx.numpy_helper.from_array(np.ones(3, np.float32), "w"))
    path.write_bytes(model.SerializeToString()[:40])
    assert "model.onnx: ONNX Runtime says:" in refusal(path)
    onnx.save(model, path, save_as_external_data=True, location="model.onnx.data", size_threshold=0)
    assert "keeps its weights in another file" in refusal(path)


@pytest.mark.repetitive
def test_the_library_is_found_in_each_place_or_else_asked_for(program, card_of, written, tmp_path):
    card = card_of(written(DOUBLED), 'predict("m", met, 1, 2, output=0)')
    (library,) = (Path(onnxruntime.__file__).parent / "capi").glob("libonnxruntime.*")
    # The program's own environment may have the library, so a copy of it runs.
    (tmp_path / "alone" / "bin").mkdir(parents=True)
    copy = shutil.copy(program, tmp_path / "alone" / "bin")

    def error(**variables):
        done = subprocess.run([copy, "check", card], env=variables, capture_output=True, text=True)
        return " ".join(done.stderr.split()) if done.returncode else ""

    if not error():
        pytest.skip("ONNX Runtime is installed for the whole system")
    assert "an ONNX model needs ONNX Runtime: run 'pip install onnxruntime'" in error()
    assert "CUTFLOW_ONNXRUNTIME must name" in error(CUTFLOW_ONNXRUNTIME=str(tmp_path / "absent.so"))
    assert "One was found, but does not load" in error(CUTFLOW_ONNXRUNTIME=str(card))
    assert not error(CUTFLOW_ONNXRUNTIME=str(library))
    assert not error(PATH=f"{sys.prefix}/bin")
    (tmp_path / "conda [1]" / "lib").mkdir(parents=True)
    (tmp_path / "conda [1]" / "lib" / "libonnxruntime.so.1").symlink_to(library)
    assert not error(CONDA_PREFIX=str(tmp_path / "conda [1]"))
    # A repaired wheel has the program among the packages.
    (tmp_path / "packages" / "cutflow.scripts").mkdir(parents=True)
    (tmp_path / "packages" / "onnxruntime").symlink_to(library.parent.parent)
    copy = shutil.move(copy, tmp_path / "packages" / "cutflow.scripts")
    assert not error()
    (tmp_path / "alone" / "lib").symlink_to(Path(sys.prefix) / "lib")
    assert not error()


def test_our_declarations_are_those_of_the_real_header(write):
    """Our header is compiled with the library's types in place of our own, and each function is compared."""
    prefix = Path(os.environ.get("CONDA_PREFIX", sys.prefix))
    header = next((prefix / "include").rglob("onnxruntime_c_api.h"), None)
    if header is None:
        pytest.skip("it needs the header of conda's onnxruntime-cpp")
    ours = (TOP / "cards" / "models" / "classifiers" / "onnx_runtime.hpp").read_text()
    source = f'#include "{header}"\n#include <cstddef>\n#include <cstdint>\n#include <type_traits>\n'
    source += "".join(f"using {name} = Ort{name};\n" for name in re.findall(r"^struct (\w+);", ours, re.MULTILINE))
    source += """using LogLevel = OrtLoggingLevel; using AllocatorType = OrtAllocatorType;
        using MemoryType = OrtMemType; using ValueType = ONNXType; using ElementType = ONNXTensorElementDataType;
        static_assert(offsetof(OrtApiBase, GetApi) == 0);
        static_assert(offsetof(OrtApi, GetErrorMessage) == 2 * sizeof(void*));\n"""
    functions = re.findall(r"inline constexpr (Call|Release)<(\d+), ([^>]+)>\s+(\w+);", ours)
    assert len(functions) == ours.count("inline constexpr") - 1
    for kind, place, parameters, name in functions:
        member = name.title().replace("_", "")
        pointer = f"Status* (*)({parameters})" if kind == "Call" else f"void (*)({parameters}*)"
        source += f"static_assert(offsetof(OrtApi, {member}) == {place} * sizeof(void*));\n"
        source += f"static_assert(std::is_convertible_v<decltype(OrtApi::{member}), {pointer}>);\n"
    constants = {"fatal": "ORT_LOGGING_LEVEL_FATAL", "device": "OrtDeviceAllocator", "usual": "OrtMemTypeDefault"}
    constants |= {name: f"ONNX_TYPE_{name.upper()}" for name in ("tensor", "sequence")}
    elements = {"none": "UNDEFINED", "float32": "FLOAT", "float64": "DOUBLE", "boolean": "BOOL"}
    for name, value in re.findall(r"(\w+) = (\d+)", "".join(re.findall(r"enum class [^;]*", ours))):
        real = constants.get(name, f"ONNX_TENSOR_ELEMENT_DATA_TYPE_{elements.get(name, name.upper())}")
        source += f"static_assert({real} == {value});\n"
    subprocess.run(["c++", "-std=c++20", "-fsyntax-only", write("compare.cpp", source)], check=True)

"""Stages in time as input: their keys, records and tables. Every motion here is synthetic."""

import pickle

import numpy as np
import pytest
from common import case

import pilefe as pf
from pilefe.case.checks.scope import unrepresented
from pilefe.case.stack import stack

G = 9.80665
NEW, OLD = "NPTS=      7, DT=   .0200 SEC,", "   7    0.0200    NPTS, DT"
VALUES = [0.01, -0.02, 0.3, -0.15, 0.05, 0, -0.004]
AT2 = """SYNTHETIC RECORD
Made for a test
ACCELERATION TIME SERIES IN UNITS OF G
{}
   .1000000E-01  -.2000000E-01   .3000000E+00-.1500000E+00   .5000000E-01
   .0000000E+00  -.4000000E-02
"""
CASE = """
[pile]
embedment = 10
diameter = 1
EI = 1e5
head_mass = 5
[[layer]]
bottom = 10
lateral = { model = "linear", k = 1e4 }
"""


def written(folder, text, name="motion.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize("header", [NEW, OLD])
def test_both_layouts_of_at2(tmp_path, header):
    motion = pf.GroundMotion(record=written(tmp_path, AT2.format(header), "a.AT2"), scale=2)
    assert motion.times() == pytest.approx(0.02 * np.arange(7))
    assert motion.at(motion.times())[0] == pytest.approx(2 * G * np.array(VALUES))
    assert motion.at(np.array([0.01, 0.13]))[0] == pytest.approx([-0.01 * G, 0])
    assert motion.name == "a.AT2"


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ("NPTS=      7", "NPTS=      8", "line 4: The header says 8 values, and the file has 7"),
        ("NPTS=      7", "NPTS=      6", "line 4: The header says 6"),
        (" IN UNITS OF G", "", "line 3: The header gives no unit"),
        ("ACCELERATION", "VELOCITY", "line 3: It holds velocity"),
        ("OF G", "OF CM", "line 3: The unit 'CM'"),
        (".0200 SEC", "0 SEC", "line 4: .* DT above 0"),
        (".0200 SEC", "20 MSEC", "line 4: .* does not give the count"),
        (".3000000E+00", "NaN ", "line 5: 'NaN' is not a finite number"),
        ("-.4000000E-02", "-.4000", "line 6: '-.4000' is cut short"),
    ],
)
def test_a_faulty_at2_is_refused_by_its_line(tmp_path, old, new, said):
    with pytest.raises(pf.InputError, match=f"a.AT2: {said}"):
        pf.Stage(ground_motion=written(tmp_path, AT2.format(NEW).replace(old, new), "a.AT2"))


@pytest.mark.parametrize(
    ("text", "factor"),
    [
        ("time [s],acceleration [g]\n0,0\n0.5,2\n", G),
        ("Time (sec);Accel (cm/s2)\n0;0\n0,5;2\n", 0.01),
        ("t,acc\ns,gal\n0,0\n0.5,2\n", 0.01),
        ("# time [ms]   a [m/s²]\n  0   0.0\n500   2.0\n", 1),
        ("time,acceleration (ft/s^2)\n0.5,2\n1,0\n", 0.3048),
    ],
)
def test_a_table_of_acceleration(tmp_path, text, factor):
    motion = pf.GroundMotion(record=written(tmp_path, text))
    assert motion.at(np.array([0, 0.25, 0.5]))[0] == pytest.approx([0, factor, 2 * factor])


@pytest.mark.parametrize(
    ("key", "text", "said"),
    [
        ("ground_motion", "time,acceleration\n0,0\n1,2\n", "cell B2: 'acceleration' has no unit"),
        ("ground_motion", "time,acc [g]\n0,0\n1,2\n1,3\n", "cell A4: 1 s follows 1 s"),
        ("ground_motion", "0,0\n1,2\n", "It has no row of headings"),
        ("history", "time,force\n0,0\n1,2\n", "It has no column of loads"),
        ("history", "time,H\n1,0\n2,2\n", "cell A2: It starts at 1 s"),
        ("free_field", "time,0 m,5 m,10\n0,0,0,0\n1,1,1,1\n", "'10' is not a depth"),
        ("free_field", "time,0 m,5 m,5 m\n0,0,0,0\n1,1,1,1\n", "cell D1: .* both mean"),
    ],
)
def test_a_faulty_table_is_refused(tmp_path, key, text, said):
    with pytest.raises(pf.InputError, match=f"motion.csv: {said}"):
        pf.Stage(**{key: written(tmp_path, text)})


def test_a_case_stays_whole_without_its_files(tmp_path):
    files = [
        written(tmp_path, AT2.format(NEW), "x.AT2"),
        written(tmp_path, "time [s],H [MN],M,remark\n0,0,0,\n2,1,5,peak\n", "blow.csv"),
        written(tmp_path, "time [s],10 m [mm],0 m [mm]\n0,0,0\n1,2,8\n", "field.csv"),
    ]
    stages = """
[[stage]]
ground_motion = { record = "x.AT2", scale = 2 }
history = "blow.csv"
[[load_case]]
name = "wave"
stage = [{ free_field = "field.csv" }]
"""
    read = pf.read_case(written(tmp_path, CASE + stages, "case.toml"))
    for file in files:
        file.unlink()
    pf.write_case(read, tmp_path / "again.toml")
    assert pf.read_case(tmp_path / "again.toml") == read == pickle.loads(pickle.dumps(read))
    shaking, wave = read.by_load_case()["wave"].stages
    assert np.asarray(shaking.ground_motion.acceleration) == pytest.approx(G * np.array(VALUES))
    assert shaking.history.at(1.0) == {"H": 500, "M": 2.5}
    assert shaking.history.notes == ("blow.csv: These columns were not used: 'remark'.",)
    assert shaking._end == 2
    assert wave.free_field.at(np.array([0.5, 9]))[0] == pytest.approx(np.array([[4e-3, 1e-3], [8e-3, 2e-3]]))


def test_zeros_end_the_shorter_of_two_components(tmp_path):
    x = written(tmp_path, AT2.format(NEW), "x.AT2")
    y = written(tmp_path, AT2.format(OLD.replace("7", "5")).rsplit("\n", 2)[0], "y.AT2")
    motion = pf.GroundMotion(record=x, record_y=y)
    assert motion.at(motion.times(), "y")[0] == pytest.approx(G * np.array([*VALUES[:5], 0, 0]))
    with pytest.raises(pf.InputError, match="record_y: It differs in interval"):
        pf.GroundMotion(record=x, record_y=written(tmp_path, AT2.format(NEW.replace(".02", ".01")), "y.AT2"))


def test_a_new_record_replaces_the_old_values(tmp_path):
    motion = pf.GroundMotion(time=[0, 1], acceleration=[0, "1 g"], scale=3)
    other = motion.replace(record=written(tmp_path, AT2.format(NEW), "a.AT2"))
    assert (motion.acceleration[1], len(other.acceleration), other.scale) == (G, 7, 3)


def test_scales_stack():
    motion = pf.GroundMotion(time=[0, 1], acceleration=[0, 2])
    assert stack([motion, motion.replace(scale=3)]).at(np.array([0.5])).tolist() == [[1], [3]]


PULSE = {"time": [0, 1], "acceleration": [0, 1]}
FIELD = {"time": [0, 1], "depth": [0, 20], "displacement": [[0, 0], [1, 1]]}


@pytest.mark.parametrize(
    ("stage", "said"),
    [
        ({"ground_motion": PULSE, "V": 5}, "stage.1.V: A stage in time cannot have this key"),
        ({"H": 5, "duration": 1}, "stage.1.duration: It is for a stage in time"),
        ({"ground_motion": PULSE, "free_field": FIELD}, "both move the ground"),
        ({"ground_motion": PULSE, "time_step": 1e-9}, "time_step: It makes 1e.09 steps"),
        ({"ground_motion": PULSE | {"record": "a.AT2"}}, "Give a file or lists"),
        ({"ground_motion": PULSE | {"time": [0, 1, 2]}}, "The number of values is 2, for 3 times"),
        ({"ground_motion": PULSE | {"time": [1, 0]}}, "ground_motion.time.2: 0 s follows 1 s"),
        ({"ground_motion": PULSE | {"acceleration": [0, np.nan]}}, "acceleration.2: nan cannot be used"),
        ({"ground_motion": PULSE | {"acceleration": [0, True]}}, "True is not a number"),
        ({"free_field": FIELD}, "Give them from 0 to 40 m"),
        ({"free_field": FIELD | {"displacement": [[0, 0], [1]]}}, "all of one length"),
    ],
)
def test_faulty_keys(stage, said):
    with pytest.raises(pf.InputError, match=said):
        case(stage, head_mass=5)


def test_rayleigh_damping_has_its_ratio_at_both_frequencies():
    alpha, beta = pf.Rayleigh(ratio="2 %", frequencies=[1, 8])._factors()
    omega = 2 * np.pi * np.array([1, 8])
    assert alpha / (2 * omega) + beta * omega / 2 == pytest.approx([0.02, 0.02])


def test_added_mass_needs_open_water():
    with pytest.raises(pf.InputError, match="No part of the pile stands in open water"):
        case({"H": 1}, added_mass=1, free_length=5, ground={"water_table": 0})


def test_mass_and_damping_do_not_stop_the_cross_check_of_a_static_case():
    plain = case({"H": 100}, damping={"beta": 0.01})
    given = plain.replace(layers=[plain.layers[0].replace(dashpot=100)], masses=[{"depth": 0, "mass": 5}])
    assert not list(unrepresented(given, ()))
    shaken = case({"ground_motion": PULSE}, head_mass=5)
    assert [key for key, _ in unrepresented(shaken, ())] == ["stage.1.ground_motion"]


def test_a_case_file_names_only_so_many_files(tmp_path):
    with pytest.raises(pf.InputError, match="The stages name 101 files"):
        pf.read_case(written(tmp_path, CASE + 101 * '[[stage]]\nhistory = "a.csv"\n', "case.toml"))


def test_two_components_in_tables_of_different_lengths(tmp_path):
    for name, values in ("x", [0, 1, 2, 0]), ("y", [0, 3, 1]):
        rows = "".join(f"{at / 10},{each}\n" for at, each in enumerate(values))
        (tmp_path / f"{name}.csv").write_text(f"time,acceleration [m/s2]\n{rows}")
    motion = pf.GroundMotion(record=tmp_path / "x.csv", record_y=tmp_path / "y.csv")
    assert motion.at(motion.times(), "y").ravel().tolist() == [0, 3, 1, 0]

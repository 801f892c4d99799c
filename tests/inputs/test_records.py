from pathlib import Path

import numpy as np
import pytest

import georel as gr
from georel.models.oscillator import oscillate, response_spectrum

REAL = Path(__file__).parents[2].parent / "shared" / "files" / "records"
real = pytest.mark.skipif(not REAL.is_dir(), reason="the real records are not distributed")

ASA = """ARCHIVO ESTÁNDAR DE ACELERACIÓN:
VERSION DEL FORMATO                    : 2.0
ORIENTACION C1-C6 (rumbo;orientacion)  : /N00E/+V/N90W
ORIENTACION C7-C12 (rumbo;orientacion) :
INTERVALO DE MUESTREO, C1-C6 (s)       : /0.005/0.005/0.005
NUM. TOTAL DE MUESTRAS, C1-C6          : /3/3/3
UNIDADES DE LOS DATOS                  : Gal (cm/s/s)
DATOS DE ACELERACION:
---------+---------+---------+
   CANAL-1   CANAL-2   CANAL-3
      N00E        +V      N90W
---------+---------+---------+
     1.000     2.000     3.000
     4.000-105.00000     6.000
     7.000     8.000    -9.000
"""
PEER = "PEER DATABASE\nInvented, 1/1/2000, Nowhere, 090\nACCELERATION TIME SERIES IN UNITS OF G\n{}\n{}\n"


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        (tmp_path / "record.txt").write_bytes(text.encode(encoding))
        return gr.read_record(tmp_path / "record.txt", **options)

    return read


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    ("component", "gal"),
    [("N00E", [1, 4, 7]), ("ns", [1, 4, 7]), ("V", [2, -105, 8]), ("EW", [3, 6, -9]), (3, [3, 6, -9])],
)
def test_asa(read, encoding, component, gal):
    record = read(ASA.replace("\n", "\r\n"), encoding, component=component)
    assert record.dt == 0.005
    assert record.acceleration == pytest.approx(np.array(gal) / 100)
    assert record.time == pytest.approx([0, 0.005, 0.01])


@pytest.mark.parametrize("header", ["NPTS=    4, DT=   .0100 SEC,", "   4   0.01000   NPTS, DT", "NPTS=4, dt=1.0E-02"])
def test_peer_headers_old_and_new(read, header):
    record = read(PEER.format(header, " .1E-01-.2E-01  .3D-01\n  .4E-01 0.0 0.0"))
    assert (record.dt, record.component) == (0.01, "090")
    assert record.acceleration == pytest.approx(9.81 * np.array([0.01, -0.02, 0.03, 0.04]))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("1.5\n-2.5\n3\n", {"dt": 0.02, "units": "gal"}),
        ("1,5\n-2,5\n3\n", {"dt": 0.02, "units": "cm/s²"}),
        ("acc (cm/s/s)\n1.5\n\n−2.5\n3\n\n", {"dt": 0.02}),
        ("0.02 1.5\n0.04 -2.5\n0.05999999 3\n", {"units": "Gal"}),
        ("0,02 1,5\n0,04 -2,5\n0,06 3\n", {"units": "gal"}),
        ("1985 Michoacán\nt (s);EW [gal];\n0;1,5;\n0,02;-2,5;\n0,04;3;\n;;\n", {}),
        ('t,a (gal)\n"0","1,5"\n"0,02","-2,5"\n"0,04","3"\n', {}),
        ("t\tNS\tEW\ns\tg\tgal\n0\t0\t1.5\n0.02\t0\t-2.5\n0.04\t0\t3\n", {"component": "ew"}),
        ("# t (ms)  a (m/s^2)\n0 0.015\n20 -0.025\n# a note\n40 0.03\n", {}),
        (",time,acc_gal\n0,0.0,1.5\n1,0.02,-2.5\n2,0.04,3\n", {"dt": 0.02, "units": "cm/s2"}),
        (",t,a\n,0,1.5\n,0.02,-2.5\n,0.04,3\n", {"units": "gal"}),
        ("a (gal),tiempo,note\n1.5,0,start\n-2.5,0.02\n3,0.04,clipped\n", {}),
        ("9.0 1.5\n-9 -2.5\n9 3\n", {"component": 2, "dt": 0.02, "units": "gal"}),
    ],
)
def test_plain_columns_as_people_save_them(read, text, options):
    record = read(text, **options)
    assert record.dt == pytest.approx(0.02)
    assert record.acceleration == pytest.approx([0.015, -0.025, 0.03])


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("1\n2\n", {}, "does not state its time step or its units: give dt="),
        ("1\n2\n", {"dt": 0.01}, "does not state its units: give units="),
        ("1\n2\n", {"units": "g"}, "does not state its time step: give dt="),
        ("1\n2\n", {"units": "gall", "dt": 0.01}, "Did you mean 'gal'"),
        ("1\n2\n", {"units": "g", "dt": -1}, "dt = -1"),
        ("1\nNaN\n2\n", {"units": "g", "dt": 0.01}, "line 2: 'NaN' is not a number"),
        ("NaN\n1\n2\n", {"units": "g", "dt": 0.01}, "line 1: 'NaN' is not a number"),
        ("0,1\n0.1,\n0.2,3\n", {"units": "gal"}, "line 2: 1 values where 2"),
        ("t (s),a\n0,1\n0.01,1\n0.02,1\n0.04,1\n0.05,1\n", {"units": "gal"}, "line 5: the time moves by 0.02"),
        ("t,a\n0.0,#DIV/0!\n0.1,1\n0.2,3\n", {"units": "gal"}, "line 2: '#DIV/0!' is not a number"),
        ("t,a\n?,1.5\n0.1,1\n0.2,3\n", {"units": "gal"}, "line 2: '.' is not a number"),
        ("0 1\n20 2\n40 1\n", {"units": "gal"}, "milliseconds"),
        ("", {}, "holds no accelerogram"),
        ("only words\nhere\n", {}, "holds no accelerogram"),
        (ASA, {}, r"3 components: give component= one of 1 \('N00E'\)"),
        (ASA, {"component": 0}, "does not pick one"),
        (ASA, {"component": 1, "dt": 0.01}, "states a step of 0.005"),
        (ASA, {"component": 1, "units": "g"}, "states gal"),
        (ASA[:300], {}, "no table"),
        (PEER.format("NPTS= 4, DT= .01", "0.1 0.2"), {}, "declares 4 points and holds 2"),
        (PEER.format("NPTS= 2, DT= .01", "0.1 0.2").replace("ACCELERATION", "VELOCITY"), {}, "holds velocity"),
    ],
)
def test_what_is_missing_or_wrong_is_named(read, text, options, message):
    with pytest.raises(gr.InputError, match=message):
        read(text, **options)


def test_doubtful_records_draw_a_warning(read):
    with pytest.warns(gr.ReliabilityWarning, match="check its units"):
        read("168\n-90\n", dt=0.01, units="g")
    with pytest.warns(gr.ReliabilityWarning, match="cut short"):
        read(ASA.replace("/3/3/3", "/9/9/9"), component=1)


@real
@pytest.mark.parametrize(
    ("file", "options", "dt", "points", "pga", "peak"),
    [
        ("sct190985.txt", {"component": 2, "units": "g"}, 0.02, 8171, 0.1712, (2.03, 0.999)),
        ("49_SCT190985EW.csv", {"dt": 0.01, "units": "gal"}, 0.01, 3906, 0.1684, (2.03, 0.960)),
        ("100_SCT190917.csv", {"dt": 0.01, "units": "gal"}, 0.01, 31700, 0.0935, (1.78, 0.593)),
        ("CUP50401.012", {"component": "N90E"}, 0.004, 17502, 0.0012, None),
        ("RSN6_IMPVALL.I_I-ELC180-hor1.AT2", {}, 0.01, 5372, 0.2808, (0.46, 0.839)),
    ],
)
def test_real_records(file, options, dt, points, pga, peak):
    record = gr.read_record(REAL / file, **options)
    assert (record.dt, len(record.acceleration)) == (dt, points)
    assert np.abs(record.acceleration).max() / 9.81 == pytest.approx(pga, abs=5e-5)
    if peak:
        assert response_spectrum(record.acceleration, dt, peak[0]) / 9.81 == pytest.approx(peak[1], abs=5e-4)


@real
def test_oscillators_match_opensees_on_sct_1985():
    """OpenSeesPy 3.7.1, average acceleration, 5 % damping."""
    ground = gr.read_record(REAL / "sct190985.txt", 2, units="g").acceleration
    for method, expected in [
        ("average", [0.2572, 0.2398, 0.4180, 0.9908, 0.3210]),
        ("exact", [0.2553, 0.2396, 0.4170, 0.9901, 0.3215]),
    ]:
        spectrum = response_spectrum(ground, 0.02, [0.5, 1, 1.49, 2, 3], method=method)
        assert spectrum / 9.81 == pytest.approx(expected, rel=1e-3)
    runs = oscillate(np.outer([1, 2, 3], ground), 0.02, period=1.49, yield_displacement=0.2465, hardening=[[0], [0.1]])
    assert 100 * runs.peak == pytest.approx(np.array([[23.058, 48.706, 97.173], [23.058, 49.486, 92.794]]), rel=1e-3)

"""Opens the series of some runs in real ParaView, checks every frame against the run's tables, and renders one.

pilefe run examples/pushover_past_the_peak.toml --out pushover
pilefe run examples/bridge_pier.toml --out pier
pilefe run examples/earthquake/case.toml --out earthquake
xvfb-run -a pvpython benchmarks/open_in_paraview.py pushover pier earthquake

Each folder gets paraview.png, of the frame in which the head has moved furthest. The runs must be in SI units, with at
most one stage in time.
"""

import csv
import sys
from pathlib import Path

import numpy as np
from paraview import servermanager, simple
from paraview.vtk.util.numpy_support import vtk_to_numpy

TOLERANCE = 1e-6  # of the largest movement. The tables have nine digits
SHOWN = 0.08  # of the model's height: the size that the head's largest movement is drawn at


def parts(source, time):
    source.UpdatePipeline(time)
    data = servermanager.Fetch(source)
    blocks = {data.GetMetaData(at).Get(data.NAME()): data.GetBlock(at) for at in range(data.GetNumberOfBlocks())}
    return {name: each.GetBlock(0) if each.IsA("vtkMultiBlockDataSet") else each for name, each in blocks.items()}


def head_movement(series, warp, time):
    """In plan, as ParaView warps it. A cap's is that of x = y = 0, between the four corners of its underside."""
    before, after = (
        vtk_to_numpy(found.get("cap", found["line"]).GetPoints().GetData())[:4, :2]
        for found in (parts(series, time), parts(warp, time))
    )
    if Path(series.FileName).stem == "pile":
        return (after - before)[0]
    return np.linalg.lstsq(np.c_[np.ones(4), before], after - before, rcond=None)[0][0]


def in_the_tables(folder, times):
    """The same movements, and what the series' time counts."""
    shaken = (folder / "time-history.csv").exists()
    with (folder / ("time-history.csv" if shaken else "path.csv")).open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    clock = "time [s]" if shaken else "step [-]"
    at, x, y = ([float(row.get(name, 0)) for row in rows] for name in (clock, "deflection [m]", "deflection_y [m]"))
    return np.column_stack([np.interp(times, at, each) for each in (x, y)]), clock


def render(warp, time, largest, file):
    low, high = warp.GetDataInformation().GetBounds()[4:]
    warp.ScaleFactor = max(float(f"{SHOWN * (high - low) / largest:.1g}"), 1) if largest else 1
    view = simple.CreateRenderView(ViewSize=[900, 900], UseColorPaletteForBackground=0)
    view.Background, view.OrientationAxesLabelColor = [1, 1, 1], [0, 0, 0]
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.AnimationTime = view.ViewTime = time
    simple.Show(simple.ExtractBlock(warp, Selectors=["//layers", "//water", "//cap"]), view, Opacity=0.35)
    solid = simple.ExtractBlock(warp, Selectors=["//solid"])
    solid.UpdatePipeline(time)
    shown = simple.Show(solid, view)
    simple.ColorBy(shown, ("POINTS", "bending_stress"))
    stress = np.abs(solid.PointData["bending_stress"].GetRange()).max()
    colours = simple.GetColorTransferFunction("bending_stress")
    colours.RescaleTransferFunction(-stress, stress)
    shown.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colours, view)
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    simple.Show(simple.Text(Text=f"Time {time:g}, movements x {warp.ScaleFactor:g}"), view, Color=[0, 0, 0])
    simple.Render(view)
    view.CameraFocalPoint, view.CameraPosition, view.CameraViewUp = [0, 0, 0], [0.5, -1, 0.3], [0, 0, 1]
    view.ResetCamera(False)
    simple.SaveScreenshot(str(file), view)
    simple.ResetSession()


def check(folder):
    index = folder / "group.pvd" if (folder / "group.pvd").exists() else folder / "pile.pvd"
    series = simple.OpenDataFile(str(index))
    times = np.atleast_1d(series.TimestepValues)
    series.UpdatePipeline(times[-1])
    warp = simple.WarpByVector(Input=series)  # with its defaults, as a click on the filter gives
    moved = np.array([head_movement(series, warp, time) for time in times])
    expected, clock = in_the_tables(folder, times)
    sizes, error = np.hypot(*expected.T), np.abs(moved - expected).max()
    cells = {name: part.GetNumberOfCells() for name, part in parts(warp, times[-1]).items()}
    print(f"{folder}: {len(times)} frames, up to {clock} = {times[-1]:g}. The cells are {cells}")
    print(f"  The head moves by up to {sizes.max():.6f} m, and differs from the tables by up to {error:.1e} m")
    render(warp, times[sizes.argmax()], sizes.max(), folder / "paraview.png")
    return error <= TOLERANCE * sizes.max()


print(simple.GetParaViewSourceVersion())
if wrong := [name for name in sys.argv[1:] if not check(Path(name))]:
    sys.exit(f"These series are not what their tables say: {', '.join(wrong)}")

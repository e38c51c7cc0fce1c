"""Opens a maeig run in ParaView: warped by u in 2D, sliced in 3D.

    pvpython paraview_view.py DIRECTORY [PICTURE.png]
    MAEIG_RUN=DIRECTORY paraview --script=paraview_view.py
"""
import os
import sys
from typing import Any

from paraview import simple


def show(directory: str) -> Any:
    index = os.path.join(directory, "solution.pvd")
    if not os.path.exists(index):
        raise SystemExit(f"There is no {index}. Give the output directory of a maeig run.")
    reader = simple.PVDReader(FileName=index)
    scene = simple.GetAnimationScene()
    scene.UpdateAnimationUsingDataTimeSteps()
    scene.GoToLast()
    reader.UpdatePipeline(scene.TimeKeeper.Time)
    bounds = reader.GetDataInformation().GetBounds()
    low, high = reader.PointData["u"].GetRange()

    view = simple.GetActiveViewOrCreate("RenderView")
    view.UseColorPaletteForBackground = 0
    view.Background = [1, 1, 1]
    view.OrientationAxesVisibility = 0
    if bounds[4] == bounds[5]:
        width = max(bounds[1] - bounds[0], bounds[3] - bounds[2])
        shown = simple.WarpByScalar(reader, Scalars=["POINTS", "u"],
                                    ScaleFactor=0.4 * width / (high - low or 1))
    else:
        shown = simple.Clip(reader)
        shown.ClipType.Origin = [(bounds[2 * k] + bounds[2 * k + 1]) / 2 for k in range(3)]
        shown.ClipType.Normal = [0, -1, 0.6]
    display = simple.Show(shown, view)
    simple.ColorBy(display, ("POINTS", "u"))
    colors = simple.GetColorTransferFunction("u")
    colors.ApplyPreset("Viridis (matplotlib)", True)
    colors.RescaleTransferFunction(low, high)
    display.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colors, view)
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.TitleFontSize = bar.LabelFontSize = 14
    bar.RangeLabelFormat = "%.3g"
    view.ViewSize = [720, 480]

    simple.Render(view)
    view.CameraFocalPoint = [0, 0, 0]
    view.CameraPosition = [0.5, -1, 0.9]
    view.CameraViewUp = [0, 0, 1]
    simple.ResetCamera(view)
    view.GetActiveCamera().Dolly(1.25)
    simple.Render(view)
    return view


def main() -> None:
    arguments = [os.environ["MAEIG_RUN"]] if "MAEIG_RUN" in os.environ else sys.argv[1:]
    view = show(arguments[0] if arguments else ".")
    if len(arguments) > 1:
        simple.SaveScreenshot(arguments[1], view)
    elif "MAEIG_RUN" not in os.environ:
        simple.Interact(view)


main()

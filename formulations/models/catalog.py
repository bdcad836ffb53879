"""The models by name. `search.py` and `export.py` build theirs through here.

A new model needs an entry in `MODELS`, and its name in the `settings` function of each solver that
offers it: `backends/cpsat.py`, `backends/mip.py`, or both.
"""

from formulations.linear import Model
from formulations.models.native import NativeModel
from formulations.models.paper import PaperModel
from formulations.models.station import StationModel
from formulations.prepare.model_data import ModelData
from formulations.settings import ModelSettings

# Its constructor fills a `Model`, and its method `finishes` reads a solution back as finish times.
Formulation = PaperModel | StationModel

MODELS: dict[str, type[Formulation]] = {
    "native": NativeModel,
    "station": StationModel,
    "paper": PaperModel,
}


def build(model: Model, data: ModelData, settings: ModelSettings) -> Formulation:
    """Fill the empty `model` with the formulation that `settings` name, and return that.

    The starting balance becomes the model's warm start if it ends by `data.most_time`.
    Raises `StoppedError` if a limit comes first.
    """
    model.warm = data.start is not None and max(data.start) <= data.most_time
    return MODELS[settings.model](model, data)

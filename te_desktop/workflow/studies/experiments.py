"""The paper's four comparisons on Indian Pines (arXiv:1910.14543, section 6.1), and its figures for them."""

from collections.abc import Mapping
from dataclasses import dataclass

from te_desktop.model.labels import LabelledPixels
from te_desktop.model.settings import Settings
from te_desktop.workflow.studies.design import Design, Merge

GROUPED = (Merge(2, (2, 3, 4)), Merge(5, (5, 6, 7)), Merge(10, (10, 11, 12)))


@dataclass(frozen=True)
class Experiment:
    title: str
    known: tuple[int, ...]
    merges: tuple[Merge, ...]
    published: Mapping[str, tuple[float, ...]]
    """By method, in the order of ``MEASURES``."""

    def design(self, reference: LabelledPixels) -> Design:
        settings = Settings(preset="paper", known=self.known)
        return Design(reference, settings, tuple(self.published), "paper", merges=self.merges)


EXPERIMENTS = (
    Experiment("Indian Pines, soybean known", (11,), (), {
        "pca": (0.4426, 0.6761, 0.6403, 0.6471, 0.6301),
        "le": (0.3745, 0.6133, 0.5782, 0.5784, 0.5592),
        "dif": (0.4210, 0.6557, 0.6219, 0.6212, 0.6065),
        "iso": (0.3930, 0.6309, 0.5979, 0.5996, 0.5785),
        "se": (0.6955, 0.7354, 0.6249, 0.6255, 0.6982),
        "tg": (0.7104, 0.7431, 0.6248, 0.6250, 0.7071),
    }),
    Experiment("Grouped, soybean known", (10,), GROUPED, {
        "pca": (0.5330, 0.7744, 0.6987, 0.7111, 0.6996),
        "le": (0.4785, 0.7307, 0.6462, 0.6479, 0.6423),
        "dif": (0.5102, 0.7575, 0.6883, 0.6905, 0.6770),
        "iso": (0.4902, 0.7418, 0.6671, 0.6739, 0.6563),
        "se": (0.8929, 0.9088, 0.7111, 0.7157, 0.8788),
        "tg": (0.9264, 0.9155, 0.7072, 0.7087, 0.8877),
    }),
    Experiment("Indian Pines, corn and soybean known", (2, 11), (), {
        "se": (0.5272, 0.6855, 0.6221, 0.6229, 0.6409),
        "tg": (0.7693, 0.8091, 0.6759, 0.6766, 0.7818),
        "te": (0.8169, 0.8268, 0.6864, 0.6855, 0.8024),
    }),
    Experiment("Grouped, corn and soybean known", (2, 10), GROUPED, {
        "se": (0.4351, 0.6858, 0.6431, 0.6467, 0.5821),
        "tg": (0.8547, 0.8967, 0.7055, 0.7083, 0.8620),
        "te": (0.9372, 0.9252, 0.7221, 0.7242, 0.9004),
    }),
)  # fmt: skip

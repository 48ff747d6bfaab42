"""Settings of the sea and of the papers' methods."""

from typing import Literal, Self

from pydantic import Field, model_validator

from capsize_atlas.study.section import Section

USUAL_GAMMA = 3.3


class Spectrum(Section):
    """The shape of the wave spectrum in which the archives were simulated."""

    shape: Literal["bretschneider", "jonswap"] = "bretschneider"
    """The family of spectra."""
    gamma: float = Field(USUAL_GAMMA, ge=1, le=10)
    """JONSWAP's peak enhancement."""
    shortest_wave: float = Field(0.44, gt=0)
    """Shorter waves, in ship lengths, are left out of the third and fourth moments."""
    steepest: float = Field(0.00776, gt=0, le=0.05)
    """Hs/(g Tp²) beyond which seas rarely occur. The default is Buckley's envelope."""

    @property
    def enhancement(self) -> float:
        """The `gamma` that the functions of `sea` take: 1 for Bretschneider's spectrum."""
        return self.gamma if self.shape == "jonswap" else 1.0

    def cutoff(self, ship_length: float) -> float:
        """The frequency of the shortest wave that counts, rad/s."""
        from capsize_atlas.sea.waves import wave_frequency  # reading a config needs no NumPy

        return wave_frequency(self.shortest_wave * ship_length)

    @model_validator(mode="after")
    def _gamma_is_used(self) -> Self:
        if self.shape != "jonswap" and self.gamma not in (1, USUAL_GAMMA):
            raise ValueError("gamma has no effect unless shape is jonswap")
        return self


class ExplainedSailingCondition(Section):
    """A speed and heading. Each loading takes the nearest that it has runs for."""

    speed: float = Field(ge=0)
    """Knots."""
    heading: float = Field(ge=0, le=180)
    """Degrees from following seas, whatever `zero_heading` says of the archives."""


class Methods(Section):
    """Settings of the papers' own methods."""

    density: Literal["longuet-higgins", "gaussian"] = "longuet-higgins"
    """The joint density of wave height and length, for the CRTFs and the critical region."""
    gaussian_cutoff: float = Field(2.5, ge=1.5, le=4)
    """Where the Gaussian density's spectrum ends, in multiples of the peak frequency."""
    height_bin: float = Field(1.0, ge=0.25, le=5)
    """Width of the bins of wave height, m."""
    length_bin: float = Field(0.2, ge=0.1, le=2)
    """Width of the bins of wave length, in ship lengths."""
    slope_bin: float = Field(0.01, ge=0.002, le=0.1)
    """Width of the bins of wave height over length."""
    pool_speeds: bool = False
    """Fit one regression to all the speeds of a heading, as Leadbetter's Table 1 does."""
    explain: ExplainedSailingCondition | None = None
    """The sailing condition in each page of methods. By default one with many capsizes."""

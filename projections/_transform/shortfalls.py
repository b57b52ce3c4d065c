"""What to say where accuracy is lost: to a missing grid or step, or to a ballpark guess."""

import os
from collections.abc import Sequence

import numpy as np

from projections._transform import areas
from projections._transform.areas import Bounds
from projections._transform.candidates import CandidateOperation, Guess
from projections._transform.endpoints import Endpoint
from projections._transform.systems import System
from projections._warnings import (
    Advice,
    BallparkWarning,
    MessagePart,
    MissingGridWarning,
    message_parts,
    with_advice,
)

_WORTH_A_WARNING = 3.0
"""The metres by which a missing operation must be better."""
_UNKNOWN_ERROR, _ERROR_OF_A_GUESS = 1e4, 1e6
"""Errors that rank an unknown accuracy below any that is stated, and a guess below that."""
_PROJ_DATA_URL = "https://cdn.proj.org/"
"""Where the grids are that `pyproj sync` can fetch."""
_MOST_NAMED = 3
_SAMPLES_PER_SIDE = 24


def _error(operation: CandidateOperation) -> float:
    accuracy = _UNKNOWN_ERROR if operation.guesses else operation.listed.accuracy
    return min(accuracy, _UNKNOWN_ERROR) + _ERROR_OF_A_GUESS * len(operation.guesses)


def _sample(region: Bounds, missing: list[CandidateOperation]) -> tuple[np.ndarray, ...]:
    """Return longitudes and latitudes over a region, and the share of it that each stands for."""
    fractions = (np.arange(_SAMPLES_PER_SIDE) + 0.5) / _SAMPLES_PER_SIDE
    points = []
    for west, south, east, north in areas.split_at_antimeridian(region):
        lon, lat = np.meshgrid(
            west + (east - west) * fractions, south + (north - south) * fractions
        )
        weight = (east - west + 1e-9) * np.cos(np.radians(lat))
        points.append(np.array([lon.ravel(), lat.ravel(), weight.ravel()]))
    # A small area may lie between those points.
    for operation in missing:
        for part in areas.overlaps(region, operation.listed.area):
            points.append(np.array([*areas.middle(part), 1e-12 * (1 + areas.size(part))])[:, None])
    return tuple(np.hstack(points))


def _errors_at(
    operations: list[CandidateOperation], lon: np.ndarray, lat: np.ndarray
) -> np.ndarray:
    """Return each operation's error at each point. It is infinite outside the area of use."""
    west, south, east, north = np.transpose([o.listed.area for o in operations])[..., None]
    within_lons = np.where(
        west <= east, (lon >= west) & (lon <= east), (lon >= west) | (lon <= east)
    )
    inside = within_lons & (lat >= south) & (lat <= north)
    return np.where(inside, np.array([_error(o) for o in operations])[:, None], np.inf)


def _accuracy_text(error: float) -> str:
    if error >= _ERROR_OF_A_GUESS:
        return "a ballpark guess"
    return f"good to {error:g} m" if error < _UNKNOWN_ERROR else "of unknown accuracy"


def missing_grid_warnings(
    missing: list[CandidateOperation], usable: list[CandidateOperation], region: Bounds
) -> list[Warning]:
    """Return any warning that is due about the missing operations that would help most widely."""
    if not missing:
        return []
    lon, lat, weight = _sample(region, missing)
    in_use = _errors_at(usable, lon, lat).min(axis=0)
    in_use[in_use == np.inf] = _error(usable[0])
    missing_errors = _errors_at(missing, lon, lat)
    best = missing_errors.argmin(axis=0)
    helps = in_use - missing_errors.min(axis=0) > _WORTH_A_WARNING
    shares = np.bincount(best[helps], weight[helps], len(missing))
    ranking = [k for k in np.argsort(-shares, kind="stable").tolist() if shares[k] > 0]
    if not ranking:
        return []

    first, *others = named = [missing[k] for k in ranking[:_MOST_NAMED]]
    error_there = float(np.quantile(in_use[helps & (best == ranking[0])], 0.5, method="lower"))
    sentences = [
        f"a better operation cannot run: {first.listed.name!r} is {_accuracy_text(_error(first))}, "
        f"but {first.lacks}. The one in use is {_accuracy_text(error_there)}."
    ]
    for operation in others:
        if not operation.missing_grids or not set(operation.missing_grids) <= set(
            first.missing_grids
        ):
            sentences.append(
                f"Elsewhere {operation.listed.name!r} is better, but {operation.lacks}."
            )
    urls = [o.listed.grid_urls.get(name, "") for o in named for name in o.missing_grids]
    # A PROJ string may have an old name for a grid, which the command does not know.
    public_grids = [url.rpartition("/")[2] for url in urls if url.startswith(_PROJ_DATA_URL)]
    if public_grids:
        commands = (f"`pyproj sync --file {name}`" for name in dict.fromkeys(public_grids))
        sentences.append(f"To download, run {' and '.join(commands)}.")
    advice = [Advice.PASS_GRIDS] if any(operation.missing_grids for operation in named) else []
    return [with_advice(MissingGridWarning, " ".join(sentences), *advice, Advice.SEE_MISSING)]


def unused_grid_warnings(paths: list[str], source: System, target: System) -> list[Warning]:
    """Return the warning, if one is due, about files that the caller gave in vain."""
    if not paths:
        return []
    names = ", ".join(repr(os.path.basename(path)) for path in paths[:_MOST_NAMED])
    if len(paths) > _MOST_NAMED:
        names += f" and {len(paths) - _MOST_NAMED} more"
    subject = f"the grid file {names} is" if len(paths) == 1 else f"the grid files {names} are"
    return [
        MissingGridWarning(
            f"{subject} not used: no operation {_between(source, target)} asks for that name. "
            "A grid must have PROJ's name for it, or its agency's."
        )
    ]


def no_operation_error(
    missing: list[CandidateOperation], source: System, target: System
) -> ValueError:
    """Return the error for two systems between which nothing can run."""
    message = f"no operation can run {_between(source, target)}"
    if missing:
        message += f"; for {missing[0].listed.name!r}, {missing[0].lacks}"
    return ValueError(message)


def _between(source: System, target: System) -> str:
    return f"between {source.name!r} and {target.name!r}"


def _guess_text(guess: Guess) -> str:
    return (
        f"a ballpark guess, which treats the two {guess.value} as the same, "
        "and can be 100 m off or more"
    )


def _guess_for_all(guess: Guess, source: System, target: System) -> list[MessagePart]:
    parts: list[MessagePart] = [f"{_between(source, target)} there is only {_guess_text(guess)}"]
    if guess is Guess.DATUM and any(
        end.crs is None and not end.has_datum for end in (source, target)
    ):
        parts.append(Advice.READ_WITH_FROM_CRS)
    return parts


def guess_warning(guess: Guess, source: System, target: System) -> Warning:
    """Return the warning about a guess that every point takes."""
    return with_advice(
        BallparkWarning, *_guess_for_all(guess, source, target), Advice.ALLOW_BALLPARK
    )


def guess_refusal(
    usable: list[CandidateOperation], source: System, target: System, warnings: Sequence[Warning]
) -> ValueError:
    """Return the error for ``ballpark="raise"``. The warnings so far may say what would help."""
    only_heights = any(operation.guesses == {Guess.HEIGHTS} for operation in usable)
    parts = _guess_for_all(Guess.HEIGHTS if only_heights else Guess.DATUM, source, target)
    for warning in warnings:
        parts += ["; ", *message_parts(warning)]
    return with_advice(ValueError, *parts)


def guess_for_some(guess: Guess, source: System, target: System) -> str:
    """Say that a point takes a guess, where others need not."""
    return (
        f"no known shift {_between(source, target)} applies, so there is only {_guess_text(guess)}"
    )


def of_unshifted_heights(
    usable: list[CandidateOperation], source: Endpoint, target: Endpoint
) -> list[str]:
    """Complain if z is given, but only one of the two systems says what it means."""
    flat, other = (target, source) if source.system.has_third_axis else (source, target)
    if flat.system.has_third_axis or not other.system.has_vertical_datum:
        return []
    steps = (step for operation in usable if operation.steps for step in operation.steps.steps)
    if any(step.name == "vgridshift" for step in steps):
        return []  # PROJ does apply the geoid that a PROJ string names
    authority = None if flat.is_on_base else flat.crs.to_3d().to_authority(min_confidence=90)
    with_heights = ":".join(authority) if authority else "the result of pyproj.CRS.to_3d for it"
    return [
        f"z is not shifted, since {flat.system.name!r} is two-dimensional and "
        f"{other.system.name!r} has heights above a vertical datum. For heights above the "
        f"ellipsoid, as from GPS, use {with_heights} in its place"
    ]


def of_flat_grid(source: System, target: System) -> str:
    """Say that a horizontal grid carries heights unchanged from one ellipsoid to another."""
    return (
        f"z is not shifted by the grid {_between(source, target)}, which is only horizontal, "
        "so heights above the ellipsoid can be 100 m off or more"
    )


def missing_epoch_warnings(usable: list[CandidateOperation], ballpark: str) -> list[Warning]:
    """Warn or refuse if no date is given, though an operation has no result without one."""
    dated = [o for o in usable if o.forward is not None and o.forward.needs_epoch]
    undated = [o for o in usable if o.forward is not None and not o.forward.needs_epoch]
    if not dated:
        return []
    name = dated[0].listed.name
    message = f"{name!r} moves points with time, and needs their date as the option epoch"
    if not undated:
        raise ValueError(message)
    # A published shift is no guess, so a grid that is added must not have it refused.
    if ballpark == "raise" and any(not o.guesses and not o.is_substitute for o in undated):
        ballpark = "warn"
    complaint = f"{message}. Without it, points take a less accurate operation"
    return by_ballpark_option([complaint], ballpark)


def by_ballpark_option(complaints: list[str], ballpark: str) -> list[Warning]:
    """Turn complaints about shifts that are left out into an error, warnings, or nothing."""
    if complaints and ballpark == "raise":
        raise ValueError(complaints[0])
    if ballpark == "allow":
        return []
    return [with_advice(BallparkWarning, text, Advice.ALLOW_BALLPARK) for text in complaints]

"""A reliability problem: limit states, the variables they take, and how those depend on one another."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from georel._checks import Array, finite, one_of, unknown
from georel.errors import InputError, warn
from georel.reliability._calling import Caller, argument_names, misspelt
from georel.reliability._tables import Frozen, Printable, Table
from georel.reliability.dependence import correlation_pairs, normal_factor
from georel.reliability.families import Conditional, as_entry, as_variable
from georel.reliability.variables import Variable

Function = Callable[..., Any]


class Problem(Printable):
    """A limit state g, which fails where negative, and its variables. Immutable.

    limit_state: a function whose arguments are matched to `variables` by name, or a dict of them for a system.
    variables: name to variable; a plain number is a constant.
    correlation: Pearson coefficients of the variables themselves, as {("r", "s"): 0.3} or a matrix.
    system: "series" fails when any limit state does, "parallel" when all do.
    admissible: a function, false for the samples to discard whole.
    vectorized: None finds out whether the functions take arrays; True trusts that they do; False never tries.
    thread_safe: with vectorized=True, lets Monte Carlo run the functions on several threads at once.
    """

    limit_states: Mapping[str, Function]
    variables: Mapping[str, Any]
    random: Mapping[str, Any]
    constants: Mapping[str, float]
    correlation: Mapping[tuple[str, str], float]
    system: str | None
    admissible: Function | None
    vectorized: bool | None
    thread_safe: bool
    dimension: int
    _factor: Array | None
    _arguments: Mapping[str, tuple[str, ...]]
    _admissible_arguments: tuple[str, ...]
    _parents: Mapping[str, tuple[str, ...]]

    def __init__(
        self,
        limit_state: Function | Mapping[str, Function],
        variables: Mapping[str, Any],
        *,
        correlation: Any = None,
        system: str = "series",
        admissible: Function | None = None,
        vectorized: bool | None = None,
        thread_safe: bool = False,
    ) -> None:
        one_of("system", system, ["series", "parallel"])
        one_of("vectorized", vectorized, [None, True, False])
        if not isinstance(variables, Mapping) or not all(isinstance(name, str) for name in variables):
            raise InputError(f"variables = {variables!r} cannot be used: give a dict from names to variables.")
        entries = Frozen({name: as_entry(name, value) for name, value in variables.items()})
        random = Frozen({k: v for k, v in entries.items() if isinstance(v, Variable | Conditional)})
        if not random:
            raise InputError("variables holds only constants: make one random, as in gr.Normal(25, 5).")
        constants = Frozen({k: v for k, v in entries.items() if k not in random})
        modes = Frozen(limit_state if isinstance(limit_state, Mapping) else {"g": limit_state})
        if not modes:
            raise InputError("limit_state = {} cannot be used: give at least one function.")
        pairs = correlation_pairs(correlation, [k for k, v in random.items() if isinstance(v, Variable)])
        factor = normal_factor(random, pairs) if pairs else None
        parents = {
            name: argument_names(f"Conditional {name!r}", variable.given, [*constants, *list(random)[:i]])
            for i, (name, variable) in enumerate(random.items())
            if isinstance(variable, Conditional)
        }
        vars(self).update(
            limit_states=modes,
            variables=entries,
            random=random,
            constants=constants,
            correlation=Frozen(pairs),
            system=system if isinstance(limit_state, Mapping) else None,
            admissible=admissible,
            vectorized=vectorized,
            thread_safe=bool(thread_safe),
            dimension=len(random) if factor is None else factor.shape[1],
            _factor=factor,
            _parents=parents,
            _arguments={mode: argument_names(f"Limit state {mode!r}", g, entries) for mode, g in modes.items()},
            _admissible_arguments=() if admissible is None else argument_names("admissible", admissible, entries),
        )

        if unused := self._unused():
            for mode, g in modes.items():
                for argument, name in misspelt(g, entries, unused):
                    warn(f"Nothing takes {name!r}, and {mode!r} leaves {argument!r} at its default. Is it misspelt?")

    def _unused(self) -> list[str]:
        taken = set(self._admissible_arguments).union(*self._arguments.values(), *self._parents.values())
        return [name for name in self.variables if name not in taken]

    def __setattr__(self, name: str, value: Any) -> None:
        raise AttributeError("A problem cannot be changed: problem.replace(name=value) makes a new one.")

    def _with(self, **changes: Any) -> "Problem":
        parts: dict[str, Any] = {
            "limit_state": self.limit_states if self.system else self.limit_states["g"],
            "variables": self.variables,
            "correlation": self.correlation,
            "system": self.system or "series",
            "admissible": self.admissible,
            "vectorized": self.vectorized,
            "thread_safe": self.thread_safe,
        }
        return Problem(**(parts | changes))

    def replace(self, /, **changes: Any) -> "Problem":
        """A copy with some variables or constants replaced. A number makes a constant, with no correlation."""
        for name in changes:
            if name not in self.variables:
                unknown("The name", name, self.variables)
        variables = {name: as_entry(name, value) for name, value in {**self.variables, **changes}.items()}
        kept = {
            pair: rho
            for pair, rho in self.correlation.items()
            if all(isinstance(variables[name], Variable) for name in pair)
        }
        return self._with(variables=variables, correlation=kept)

    def mode(self, name: str) -> "Problem":
        """One limit state of a system as a problem of its own."""
        one_of("mode", name, self.limit_states)
        return self._with(limit_state=self.limit_states[name])

    def from_standard(self, u: ArrayLike) -> dict[str, Any]:
        """The random variables at independent standard normal values u, shaped (dimension,) or (n, dimension)."""
        points = np.asarray(u, dtype=float)
        if points.ndim not in (1, 2) or points.shape[-1] != self.dimension:
            raise InputError(f"u has shape {points.shape}: give {self.dimension} values for each point.")
        conditionals = self._conditionals() if points.ndim == 2 else {}
        values = self._from_normals(self._normals(points), conditionals)
        for caller in conditionals.values():
            if caller.error is not None:
                raise caller.error
        return values

    def _normals(self, u: Array) -> Array:
        if self._factor is None:
            return u.T
        # For a few variables, BLAS's own threads would only spin and take the cores from ours.
        return np.einsum("ij,j...->i...", self._factor, u.T) if self.dimension <= 12 else self._factor @ u.T

    def _from_normals(self, z: Array, conditionals: Mapping[str, Caller]) -> dict[str, Any]:
        values: dict[str, Any] = {}
        for name, row in zip(self.random, z, strict=True):
            if name in conditionals:
                values[name] = conditionals[name]({**self.constants, **values, name: row}, len(row))
            else:
                values[name] = self._variable(name, values).from_standard(row)
        return values

    def _conditionals(self) -> dict[str, Caller]:
        """A conditional variable's function is the user's too, so it is checked as a limit state is."""

        def caller(name: str) -> Caller:
            def value(**known: Any) -> Any:
                return self._variable(name, known).from_standard(known[name])

            return Caller(f"Conditional {name!r}", value, (*self._parents[name], name), None, self.vectorized)

        return {name: caller(name) for name in self._parents}

    def to_standard(self, values: Mapping[str, ArrayLike]) -> Array:
        """The inverse of `from_standard`."""
        x = self._complete(values, {})
        z = np.array(np.broadcast_arrays(*(self._variable(k, x).to_standard(x[k]) for k in self.random)))
        return np.asarray(z if self._factor is None else np.linalg.pinv(self._factor) @ z).T

    def _variable(self, name: str, earlier: Mapping[str, Any]) -> Variable:
        variable = self.random[name]
        if isinstance(variable, Variable):
            return variable
        known = {**self.constants, **earlier}
        return as_variable(name, variable.given(**{k: known[k] for k in self._parents[name]}))

    def _complete(self, values: Mapping[str, ArrayLike], defaults: Mapping[str, float]) -> dict[str, Any]:
        given = {**defaults, **values}
        for name in given:
            if name not in self.variables:
                unknown("The name", name, self.variables)
        if missing := [name for name in self.random if name not in given]:
            raise InputError(f"No value is given for {', '.join(missing)}: give one for each random variable.")
        return {name: finite(name, value) for name, value in given.items()}

    @property
    def means(self) -> Mapping[str, float]:
        """The mean of each random variable (a conditional one is given the means before it), and the constants."""
        values: dict[str, float] = {}
        for name in self.random:
            values[name] = self._variable(name, values).mean
        return Frozen({name: values.get(name, self.variables[name]) for name in self.variables})

    def margins(self, values: Mapping[str, ArrayLike] | None = None) -> dict[str, Any]:
        """Each limit state at `values`: a dict, or the table from `sample`. What is left out takes its mean."""
        means = {name: mean for name, mean in self.means.items() if name in self.random}
        given = self._complete({} if values is None else values, means)
        arrays = np.broadcast_arrays(*given.values())
        point = {**self.constants, **{name: array.ravel() for name, array in zip(given, arrays, strict=True)}}
        margins = {}
        for mode, caller in self._callers().items():
            margins[mode] = caller(point, arrays[0].size).reshape(arrays[0].shape)[()]
            if caller.error is not None:
                raise caller.error
        return margins

    def _medians(self) -> dict[str, Any]:
        return {**self.constants, **self.from_standard(np.zeros(self.dimension))}

    def _callers(self) -> dict[str, Caller]:
        # With `admissible`, the medians themselves may lie outside the functions' domain.
        typical = None if self.admissible else self._medians
        return {
            mode: Caller(f"Limit state {mode!r}", g, self._arguments[mode], typical, self.vectorized)
            for mode, g in self.limit_states.items()
        }

    def _page(self) -> tuple[str, list[Table], list[str]]:
        title = f"Problem: {self.system} system of {', '.join(self.limit_states)}" if self.system else "Problem"
        rows = [["name", "value"]]
        for name, value in self.variables.items():
            if name in self._parents:
                rows.append([name, f"conditional on {', '.join(self._parents[name])}"])
            else:
                rows.append([name, repr(value) if name in self.random else f"{value:.6g}"])
        pairs = [["pair", "correlation"]] + [[f"{a}, {b}", f"{rho:g}"] for (a, b), rho in self.correlation.items()]
        notes = ["Samples that are not admissible are discarded."] if self.admissible else []
        return title, [rows, pairs] if self.correlation else [rows], notes

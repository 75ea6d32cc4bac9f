"""Makes again the reference values that are credited to collocation, with SciPy's `solve_bvp` and nothing of pilefe.

Run `python benchmarks/collocation`, or name some cases after it. It exits with 1 if a value does not round to
the one that is quoted.
"""

import sys

from cases import CASES


def main(names: list[str]) -> int:
    if unknown := set(names) - set(CASES):
        sys.exit(f"{min(unknown)} is not a case. Give any of: {', '.join(CASES)}.")
    misses = 0
    for name in names or CASES:
        case, quoted = CASES[name]
        print(f"{name}: {case.__doc__}")
        for value, text in zip(case(), quoted, strict=True):
            agrees = round(value, len(text.partition(".")[2])) == float(text)
            misses += not agrees
            print(f"  solved {value:<14.9g} quoted {text:<12} {'agrees' if agrees else 'DIFFERS'}")
    return 1 if misses else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))

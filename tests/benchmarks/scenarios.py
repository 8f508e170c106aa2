"""How often each scenario's lesson occurs: python -m tests.benchmarks.scenarios [SEEDS [NAME…]]"""

import sys
from statistics import median

from emporion_shared.scenario_files import LESSONS
from tests.exchange.practice.lessons import judge_of, lesson_of


def main(seeds, names):
    print("| Scenario | Occurred | Figure | Least | Median | Most |\n|---|---:|---|---:|---:|---:|")
    for name in names:
        found = {seed: lesson_of(name, seed) for seed in range(1, seeds + 1)}
        missed = [str(seed) for seed, lesson in found.items() if not lesson.occurred]
        figures = [lesson.figure for lesson in found.values()]
        spread = " | ".join(f"{of(figures):,.0f}" for of in (min, median, max))
        count = f"{seeds - len(missed)} of {seeds}" + f" (not {', '.join(missed)})" * bool(missed)
        print(f"| `{name}` | {count} | {judge_of(name).__doc__} | {spread} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 20, sys.argv[2:] or LESSONS)

"""petrisk trace."""

import json
import re

import h5py

from support import EXAMPLES, ProgramTest

NET = EXAMPLES / "insert-testing-net.yaml"
STUDY = EXAMPLES / "insert-testing.yaml"

CLOCKWORK = """
horizon: 10
places: {up: 1, down: 0}
variables: {n: 0}
transitions:
  stop: {inputs: [up], outputs: [down], delay: 4}
  go: {inputs: [down], outputs: [up], delay: 1, assertions: [n = n + 1]}
  look: {at: [7]}
measures:
  idle: {average: down}
  stops: {count: [stop]}
"""

# The rate of 'late' turns negative if 'rare' fires, in about one history of 100.
FAULTY = """
horizon: 1
places: {a: 1, b: 0, c: 1, d: 0}
transitions:
  rare: {inputs: [a], outputs: [b], rate: 0.01}
  late: {inputs: [c], outputs: [d], rate: 0.1 - b}
measures:
  m: {final: d}
"""


class TraceTest(ProgramTest):
    def kept(self, case):
        """The values of every history of a point, or of a point and draw, by measure."""
        with h5py.File(self.folder / "r.h5") as results:
            return {name: series[:] for name, series in results[f"histories/{case}"].items()}

    def assert_same_values(self, trace, kept, history):
        self.assertEqual(trace["measures"].keys(), kept.keys())
        for name, value in trace["measures"].items():
            self.assertAlmostEqual(value, kept[name][history], delta=1e-9 * abs(value))

    def test_every_firing_of_a_net_without_chance(self):
        model = self.write("m.yaml", CLOCKWORK)
        trace = self.json("trace", model)
        self.assertEqual(trace["initial"], {"up": 1, "down": 0, "n": 0})
        self.assertEqual([(f["time"], f["transition"], f["changes"]) for f in trace["firings"]], [
            (4, "stop", {"up": 0, "down": 1}), (5, "go", {"up": 1, "down": 0, "n": 1}),
            (7, "look", {}),
            (9, "stop", {"up": 0, "down": 1}), (10, "go", {"up": 1, "down": 0, "n": 2})])
        self.assertEqual(trace["measures"], {"idle": 0.2, "stops": 2})
        text = self.petrisk("trace", model, "--find", "n == 2").stdout
        self.assertRegex(text, r"4\.0+ +stop +up 1 -> 0, down 0 -> 1\n")
        self.assertRegex(text, r"n 1 -> 2 +<== the condition holds\n")
        self.assertEqual(text.count("<=="), 1)
        self.assertRegex(text, r"idle +0\.2\n")

    def test_values_are_those_of_the_run(self):
        flags = ["--seed", 7, "--set", "subsystems.valve.lambda_du=1e-4"]
        self.petrisk("compare", STUDY, *flags, "--histories", 600, "--keep-histories",
                     "--out", "r.h5")
        for case in range(3):
            for history in 0, 599:
                place = ["--point", case + 1, "--history", history]
                trace = self.json("trace", "r.h5", *place)
                self.assertGreater(trace["measures"]["pfd_avg"], 0)
                self.assert_same_values(trace, self.kept(case), history)
                self.assertEqual(self.json("trace", STUDY, *flags, *place), trace)
        self.assertIn("did not include", self.petrisk("trace", "r.h5", "--history", 600).stderr)

    def test_draws_of_uncertain_parameters(self):
        flags = ["--set", "lambda_du={lognormal: {median: 1e-4, error_factor: 3}}"]
        model = self.write("m.yaml", NET.read_text() + "uncertainty: {draws: 10}\n")
        self.petrisk("run", model, *flags, "--histories", 256, "--keep-histories", "--out", "r.h5")
        trace = self.json("trace", "r.h5", "--draw", 3, "--history", 5)
        self.assert_same_values(trace, self.kept("0/3"), 5)
        self.assertEqual(self.json("trace", "r.h5", "--history", 3 * 2**40 + 5), trace)

    def test_search_finds_the_first_history(self):
        both = "du_failed > 0 and dd_failed > 0"
        self.petrisk("run", NET, "--set", "measures.both={ever: " + both + "}", "--histories", 3000,
                     "--keep-histories", "--out", "r.h5")
        first, second = self.kept(0)["both"].nonzero()[0][:2]
        self.assertGreater(first, 0)
        self.assertEqual(self.json("trace", NET, "--find", both)["history"], first)
        self.assertEqual(self.json("trace", "r.h5", "--find", "both")["history"], first)
        self.assertEqual(self.json("trace", NET, "--find", both, "--history", first + 1)["history"],
                         second)
        self.assertEqual(self.json("trace", NET, "--find", both, "--limit", first + 1)["history"],
                         first)
        result = self.petrisk("trace", NET, "--find", both, "--limit", first, status=1)
        self.assertIn(f"none of the {first} histories", result.stderr)

    def test_search_sees_states_that_last_no_time(self):
        trace = self.json("trace", NET, "--find", "testing == 1", "--limit", 1)
        self.assertTrue(any(firing.get("condition_met") for firing in trace["firings"]))

    def test_a_fault_comes_after_the_firings_that_led_to_it(self):
        model = self.write("m.yaml", FAULTY)
        error = self.petrisk("run", model, status=2).stderr
        history = re.search(r"in history (\d+)", error)[1]
        result = self.petrisk("trace", model, "--history", history, status=2)
        self.assertRegex(result.stdout, r"rare +a 1 -> 0, b 0 -> 1\n$")
        self.assertEqual(result.stderr, error)
        trace = json.loads(self.petrisk("trace", model, "--history", history, "--json",
                                        status=2).stdout)
        self.assertIn("the rate of 'late'", trace["error"])
        self.assertIn(f"in history {history} ",
                      self.petrisk("trace", model, "--find", "d > 1", status=2).stderr)

    def test_names_stay_text(self):
        name = 'a "b" \\ \x1b[2J é'
        model = self.write("m.yaml", CLOCKWORK.replace("look", json.dumps(name)))
        self.assertEqual(self.json("trace", model)["firings"][2]["transition"], name)
        self.assertNotIn("\x1b", self.petrisk("trace", model).stdout)

    def test_mistakes(self):
        self.refused("trace", NET, "--find", "du_faild > 0", saying="did you mean 'du_failed'")
        self.refused("trace", NET, "--find", "du_failed >", saying="--find")
        self.refused("trace", NET, "--find", "pfd_avg > 0.5", saying="is a measure")
        self.refused("trace", NET, "--find", "proof_tests", saying="counts firings")
        self.refused("trace", NET, "--limit", 5, saying="add --find")
        self.refused("trace", NET, "--draw", 1, saying="no uncertain parameters")
        self.refused("trace", STUDY, "--point", 4, saying="from 1 to 3")
        self.refused("trace", "missing.yaml", saying="missing.yaml")
        self.petrisk("run", NET, "--histories", 10, "--out", "r.h5")
        self.refused("trace", "r.h5", "--seed", 2, saying="result file fixes")

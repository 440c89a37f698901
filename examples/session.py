#!/usr/bin/env python3
"""Ask `qrace session` which spare parts a machine cannot do without."""

import subprocess


class Session:
    def __init__(self, *arguments):
        self.process = subprocess.Popen(["qrace", "session", *arguments], stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)

    def ask(self, request, *numbers):
        """Return the answer's first word, and its literals."""
        print(request, *numbers, file=self.process.stdin, flush=True)
        word, *rest = self.process.stdout.readline().split() or ["error", "qrace has ended"]
        if word in ("error", "unknown"):
            raise RuntimeError(" ".join(rest))
        return word, [int(literal) for literal in rest]

    def close(self):
        self.process.communicate()


PUMP, VALVE, PAINT, FAULT, REPAIRED = 1, 2, 3, 4, 5
session = Session("--timeout", "60")
session.ask("quantify", 0, PUMP, VALVE, PAINT)  # we stock some parts,
session.ask("quantify", 1, FAULT)  # then the pump or the valve fails,
session.ask("quantify", 2, REPAIRED)  # and we repair it
session.ask("clause", -REPAIRED, FAULT, PUMP)
session.ask("clause", -REPAIRED, -FAULT, VALVE)
session.ask("clause", REPAIRED)
print("no paint:", *session.ask("solve", -PAINT))
print("no paint, no valve:", *session.ask("solve", -PAINT, -VALVE), "because of", session.ask("relevant")[1])
session.ask("push")
session.ask("clause", -PUMP, -VALVE)
print("room for one part:", *session.ask("solve"))
session.ask("pop")
session.close()

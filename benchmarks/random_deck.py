"""A small seeded Eclipse deck with a fault, skewed pillars, pinch-outs, regions and an eventful schedule."""
import random

NX, NY, NZ = 7, 5, 5
CELLS = NX * NY * NZ
FEET = 1 / 0.3048
PSI = 14.5037738


def array(keyword, values):
    words = [f"{value:.10g}" for value in values]
    return "\n".join([keyword, *(" " + " ".join(words[k:k + 8]) for k in range(0, len(words), 8)), "/", ""])


def table(keyword, *tables):
    return keyword + "\n" + "".join("".join(" " + " ".join(f"{x:.8g}" for x in row) + "\n" for row in rows) + "/\n"
                                    for rows in tables)


def records(keyword, *lines):
    return keyword + "\n" + "".join(f" {line} /\n" for line in lines) + "/\n"


class Deck:
    """Its numbers are drawn in metric units. `length`, `pressure` and `volume` turn them into the deck's own."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.phases = self.random.choice([("WATER", "OIL")] * 3 + [("WATER", "GAS"), ("OIL", "GAS")])
        self.is_field = self.random.random() < 0.4
        self.length = FEET if self.is_field else 1
        self.pressure = PSI if self.is_field else 1
        self.volume = {"WATER": 6.28981, "OIL": 6.28981, "GAS": 0.0353147} if self.is_field else dict.fromkeys(self.phases, 1)
        self.columns = {"P": (6, 2), "Q": (2, 4), "I": (1, 1)}

    def maybe(self, text, chance=0.5):
        return text if self.random.random() < chance else ""

    def field(self, keyword, low, high):
        return array(keyword, [low * (high / low) ** self.random.random() for _ in range(CELLS)])

    def text(self):
        return (f"RUNSPEC\nDIMENS\n {NX} {NY} {NZ} /\n{self.phases[0]}\n{self.phases[1]}\n"
                f"{'FIELD' if self.is_field else 'METRIC'}\nTABDIMS\n 2 1 40 40 /\nEQLDIMS\n 1 /\nFAULTDIM\n 9 /\n"
                "GRIDOPTS\n YES /\nWELLDIMS\n 4 20 2 4 /\nUNIFOUT\nSTART\n 1 JAN 2020 /\n"
                f"GRID\nINIT\n{self.grid()}{self.rock()}PROPS\n{self.fluids()}{self.saturation_functions()}"
                f"REGIONS\n{records('EQUALS', 'SATNUM 1', f'SATNUM 2 1 {NX} 1 {NY} 3 3')}"
                f"SOLUTION\n{self.initial_state()}SUMMARY\n{self.summary()}SCHEDULE\n{self.schedule()}END\n")

    def grid(self):
        uniform = self.random.uniform
        flip = self.random.choice([1, -1])
        lean, dip, throw = uniform(-0.3, 0.3), uniform(-0.04, 0.04), [uniform(-9, 9) for _ in range(2)]
        pillars = []
        for j in range(NY + 1):
            for i in range(NX + 1):
                x, y = 60 * i + uniform(-8, 8), flip * (50 * j + uniform(-8, 8))
                pillars += [x, y, 1950, x + 150 * lean + uniform(-5, 5), y + uniform(-5, 5), 2100]
        has_pinch_out = self.random.random() < 0.5
        surfaces = {}
        for j in range(NY + 1):
            for i in range(NX + 1):
                depths = [2000 + 60 * dip * i + uniform(-1, 1)]
                for k in range(NZ):
                    depths.append(depths[-1] + (0 if has_pinch_out and k == 1 and 2 < i < 6 and j > 1 else uniform(3, 6)))
                surfaces[i, j] = depths
        corners = [surfaces[i + di, j + dj][k + dk] + (i > 3) * (throw[0] + (throw[1] - throw[0]) * (j + dj) / NY)
                   for k in range(NZ) for dk in (0, 1) for j in range(NY) for dj in (0, 1) for i in range(NX) for di in (0, 1)]
        active = [(cell % NX + 1, cell // NX % NY + 1) in self.columns.values() or self.random.random() > 0.06
                  for cell in range(CELLS)]
        # Without PINCH, OPM Flow 2022.10 would join cells across those that this removes. Later versions do not.
        minimum = f"MINPV\n {400 * (6.28981 if self.is_field else 1)} /\n"
        return (array("COORD", [self.length * x for x in pillars]) + array("ZCORN", [self.length * z for z in corners])
                + self.maybe(array("ACTNUM", active)) + self.maybe(f"PINCH\n {0.01 * self.length} /\n" + self.maybe(minimum)))

    def rock(self):
        return (self.field("PORO", 0.12, 0.3) + self.field("PERMX", 20, 400) + self.field("PERMY", 20, 400)
                + records("COPY", "PERMX PERMZ") + records("MULTIPLY", "PERMZ 0.1")
                + "".join(self.maybe(self.field(keyword, 0.3, 1), 0.3)
                          for keyword in ("NTG", "MULTX", "MULTY-", "MULTZ", "MULTPV"))
                + records("FAULTS", f"F 4 4 1 {NY} 1 {NZ} X") + self.maybe(records("MULTFLT", "F 0.5") + records("MULTFLT", "F 0.1")))

    def fluids(self):
        p = self.pressure
        density = 0.062428 if self.is_field else 1
        gas = 178.1076 if self.is_field else 1
        oil = self.random.choice([table("PVDO", [(50 * p, 1.26, 1.1), (200 * p, 1.23, 1.3), (500 * p, 1.19, 1.7)]),
                                  table("PVCDO", [(200 * p, 1.2, 1.2e-4 / p, 2, 1e-3 / p)])])
        texts = {"WATER": table("PVTW", [(200 * p, 1.02, 4.5e-5 / p, 0.45, 0)]), "OIL": oil,
                 "GAS": table("PVDG", [(bar * p, gas * 1.1 / bar, 0.013 + 4e-5 * bar) for bar in (20, 60, 100, 150, 200, 300, 500)])}
        return ("".join(texts[phase] for phase in self.phases) + table("ROCK", [(200 * p, 5e-5 / p)])
                + table("DENSITY", [(850 * density, 1025 * density, 0.9 * density)]))

    def saturation_functions(self):
        """Rows of the wetting saturation, both relative permeabilities and the capillary pressure."""
        # OPM Flow 2022.10 makes no transition zone between gas and oil alone.
        capillary = self.random.choice([0, 0.3, 0.3]) * self.pressure * ("WATER" in self.phases)
        laws = [[(low + (1 - low) * s, s**3, max(0, 1 - 1.25 * s)**2, scale * capillary * (1 - s)**2)
                 for s in (k / 10 for k in range(11))] for low, scale in ((0.15, 1), (0.25, 2))]

        def rows(columns, step=1):
            return ([columns(*row) for row in law[::step]] for law in laws)

        water = table("SWFN", *rows(lambda s, w, n, c: (s, w, c)))
        if self.phases == ("WATER", "GAS"):
            return water + table("SGFN", *rows(lambda s, w, n, c: (1 - s, n, 0), -1))
        if self.phases == ("OIL", "GAS"):
            return table("SGOF", *rows(lambda s, w, n, c: (1 - s, n, w, c), -1))
        return self.random.choice([table("SWOF", *laws), water + table("SOF2", *rows(lambda s, w, n, c: (1 - s, n), -1))])

    def initial_state(self):
        if self.phases == ("WATER", "GAS"):
            # OPM Flow 2022.10 has no EQUIL for these.
            return f"PRESSURE\n {CELLS}*{200 * self.pressure} /\n" + self.field("SWAT", 0.3, 0.7)
        contact = self.random.uniform(2008, 2030) * self.length
        contacts = (contact, 0) if "WATER" in self.phases else (9000, contact)
        return (f"EQUIL\n {self.random.uniform(1990, 2040) * self.length} {200 * self.pressure} {contacts[0]} 0 "
                f"{contacts[1]} 0 2* {self.random.choice(['0', '-5', '1*'])} /\n")

    def summary(self):
        letters = [phase[0] for phase in self.phases]
        return ("FPR\n" + "".join(f"F{x}PT\nF{x}IT\nF{x}IP\nW{x}PT\n/\n" for x in letters) + "WBHP\n/\n")

    def rate(self, phase, low, high):
        return f"{self.random.uniform(low, high) * self.volume[phase] * (170 if phase == 'GAS' else 1):.6g}"

    def producer(self, name):
        main = "OIL" if "OIL" in self.phases else "GAS"
        rates = " ".join(self.rate(phase, 20, 60) if phase in self.phases else "1*" for phase in ("OIL", "WATER", "GAS"))
        liquid = self.rate(self.phases[0], 50, 100)
        floor = self.random.uniform(130, 175) * self.pressure
        return self.random.choice([
            records("WCONPROD", f"{name} OPEN {main[0]}RAT {rates} 2* {floor}"),
            records("WCONPROD", f"{name} OPEN BHP 5* {175 * self.pressure}"),
            records("WCONPROD", f"{name} OPEN LRAT 3* {liquid} 1* {floor}"),
            records("WCONPROD", f"{name} OPEN RESV 4* {liquid} {floor}"),
            records("WCONHIST", f"{name} OPEN {self.random.choice([main[0] + 'RAT', 'RESV'])} {rates}")
            + records("WELTARG", f"{name} BHP {floor}")])

    def injector(self, name):
        phase = self.phases[0] if "WATER" in self.phases else "GAS"
        ceiling = self.random.uniform(260, 320) * self.pressure
        return self.random.choice([
            records("WCONINJE", f"{name} {phase} OPEN RATE {self.rate(phase, 80, 200)} 1* {ceiling}"),
            records("WCONINJE", f"{name} {phase} OPEN RESV 1* {self.rate(self.phases[0], 80, 200)} {ceiling}"),
            records("WCONINJH", f"{name} {phase} OPEN {self.rate(phase, 80, 120)}") + records("WELTARG", f"{name} BHP {ceiling}")])

    def schedule(self):
        diameter = 0.2 * self.length
        text = records("WELSPECS", *(f"{name} G {i} {j} {self.maybe(1995 * self.length) or '1*'} {self.phases[1]} 3* "
                                     + self.random.choice(["YES", "NO"]) for name, (i, j) in self.columns.items()))
        text += records("COMPDAT", f"P 2* 1 3 OPEN 2* {diameter} 1* {self.random.uniform(-1, 3)}", f"I 2* 2 5 OPEN 2* {diameter}",
                        f"Q 2* 1 2 OPEN 1* {self.maybe(5) or '1*'} {diameter} 3* {self.random.choice('XYZ')}")
        text += self.producer("P") + self.producer("Q") + self.injector("I")
        for _ in range(4):
            text += "TSTEP\n 2*60 /\n" + self.random.choice([
                self.producer("P"), self.injector("I"), self.injector("Q"), records("WELOPEN", "Q SHUT"),
                records("WELOPEN", "P SHUT 0 0 3"), records("WPIMULT", "P 0.5"),
                records("COMPDAT", f"P 2* 4 4 OPEN 2* {diameter}")])
        return text + "DATES\n 1 JUL 2021 /\n/\n"

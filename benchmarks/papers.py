"""The compositional examples as the papers timed them."""

# By example: the paper's minutes, and the end that they are for, where that is not the case's own.
# Mikyska and Firoozabadi (2010) time a whole pore volume, on a 2.4 GHz Opteron 2216.
# Polivka and Mikyska (2014) used a six-core 2.2 GHz Opteron 2427, with only the flashes in parallel.
EXAMPLES = {
    "2010-1": (2, 0.69 / 0.58), "2010-2": (8, 0.24 / 0.2), "2010-3": (2, 2.3),
    "2010-4": (45, 2.3), "2010-5": (60, 2.74), "2010-6": (152, 2.74),
    "2014-1": (13.1 * 60, None), "2014-2": (13.2 * 60, None), "2014-3": (6.4 * 60, None), "2014-4": (8.8 * 60, None),
    "2014-5": (57.8 * 60, None), "2014-6": (96.7 * 60, None), "2014-7": (75.3 * 60, None), "2014-8": (4.6 * 60, None),
}

HARDWARE = "the papers' times are from 2.4 and 2.2 GHz Opterons, so the ratios are not those of the methods alone"


def options(name):
    years = EXAMPLES[name][1]
    return [f"--set=time.end={years} year"] if years else []

"""Reads summary files with OPM's library, and prints each vector's values at the report steps."""
import sys

from opm.io.ecl import ESmry

summary = ESmry(sys.argv[1])
print(summary.start_date.date())
for name in sys.argv[2:]:
    print(name, *summary[name, True])

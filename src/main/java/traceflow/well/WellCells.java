package traceflow.well;

/** What a model tells its wells of the fluid in their cells. */
public interface WellCells {
  /** A description's entries. The last two come for each phase. */
  int PRESSURE = 0;

  int CAPILLARY_PRESSURE = 1;
  int TOTAL_MOBILITY = 2;
  int WETTING_FRACTION = 3;

  /**
   * The volume, as a rate counts it, that a m3 in the cell holds; and the mass of a m3 so counted.
   */
  int COMPRESSION = 4;

  int DENSITY = 6;
  int WIDTH = 8;

  /** Writes the entries for a well's cell, from {@code at} on. */
  void describe(int well, int cell, double[] entries, int at);

  /** A phase's compression at the pressure in the bore, given that in the cell. */
  default double compressionAt(double pressure, int phase, double inCell) {
    return inCell;
  }
}

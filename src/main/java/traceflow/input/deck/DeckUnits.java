package traceflow.input.deck;

import traceflow.model.SummarySettings.Phase;

/** The units of a deck's numbers, as a case writes them. */
record DeckUnits(boolean isField) {
  String length() {
    return isField ? "ft" : "m";
  }

  String pressure() {
    return isField ? "psia" : "bar";
  }

  String pressureDifference() {
    return isField ? "psi" : "bar";
  }

  String compressibility() {
    return "1/" + pressureDifference();
  }

  String density() {
    return isField ? "lb/ft3" : "kg/m3";
  }

  private String surfaceVolume(Phase phase) {
    return !isField ? "sm3" : phase == Phase.GAS ? "Mscf" : "stb";
  }

  private String reservoirVolume() {
    return isField ? "rb" : "rm3";
  }

  String rate(Phase phase) {
    return surfaceVolume(phase) + "/day";
  }

  String reservoirRate() {
    return reservoirVolume() + "/day";
  }

  /** Empty if it is a plain ratio. */
  String fvf(Phase phase) {
    return isField && phase == Phase.GAS ? "rb/Mscf" : "";
  }

  String connectionFactor() {
    return "cP " + reservoirRate() + "/" + pressureDifference();
  }

  /** One atmosphere, the default limit of a producer. */
  double atmosphere() {
    return isField ? 14.6959 : 1.01325;
  }

  /** The default limit of an injector. */
  double greatestPressure() {
    return isField ? 100_000 : 6895;
  }
}

package traceflow.scheme.impec;

/**
 * The tuning of the IMPEC scheme.
 *
 * @param volumeError the volume error in any cell that the step's length aims at
 * @param volumeCorrection the fraction of that error which the next step removes
 * @param wrongPhaseError a pure substance with a larger volume error has been flashed to the wrong
 *     phase
 * @param allowedShortage the fraction of a cell's moles that may be missing through rounding, or
 *     through a trace component's own CFL number
 * @param linearReduction a linear solve reduces its residual by at least this factor
 * @param linearResidual it also brings the residual of a step below this mean fraction of a cell's
 *     moles
 */
record ImpecSettings(
    double volumeError,
    double volumeCorrection,
    double wrongPhaseError,
    double allowedShortage,
    double linearReduction,
    double linearResidual) {
  static final ImpecSettings DEFAULT = new ImpecSettings(0.05, 0.5, 0.3, 1e-12, 0.01, 1e-6);
}

package traceflow.model;

import java.util.OptionalInt;

/**
 * When a run saves its state, besides when it stops or ends.
 *
 * @param everyWallTime in s
 * @param keep how many of the newest checkpoints stay
 */
public record CheckpointSettings(OptionalInt everySteps, double everyWallTime, int keep) {}

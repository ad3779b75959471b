package traceflow.model;

import java.util.OptionalInt;

/**
 * How often a run writes a checkpoint. It also writes one when it stops or finishes.
 *
 * @param everyWallTime the wall-clock interval, in s
 * @param keep how many of the newest checkpoints are kept
 */
public record CheckpointSettings(OptionalInt everySteps, double everyWallTime, int keep) {}

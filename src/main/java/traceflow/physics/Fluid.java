package traceflow.physics;

/**
 * An incompressible phase.
 *
 * @param density in kg/m3
 * @param viscosity dynamic, in Pa s
 */
public record Fluid(double density, double viscosity) {}

package traceflow.flow.immiscible;

import static traceflow.model.TwoPhaseModel.NONWETTING;
import static traceflow.model.TwoPhaseModel.WETTING;

import java.util.Optional;
import traceflow.failure.BadInputException;
import traceflow.mesh.CellGeometry;
import traceflow.model.Equilibrium;
import traceflow.model.Field;
import traceflow.model.TwoPhaseModel;
import traceflow.physics.RockLaw;

/** Finds each cell's saturation and pressure in capillary-gravity equilibrium. */
final class Equilibration {
  /** The effective saturation and the non-wetting pressure of the last cell. */
  double saturation;

  double pressure;

  private final TwoPhaseModel model;
  private final RockLaw.Values values = new RockLaw.Values();

  /** By region and phase: the pressure at the contact, in Pa. */
  private final double[][] atContact;

  Equilibration(TwoPhaseModel model) {
    this.model = model;
    atContact = model.equilibria().stream().map(this::pressuresAtContact).toArray(double[][]::new);
  }

  /** The wetting phase is the one below the contact. */
  private double[] pressuresAtContact(Equilibrium region) {
    int phase = region.datumDepth() > region.contactDepth() ? WETTING : NONWETTING;
    double own = hydrostatic(phase, region.pressure(), region.contactDepth() - region.datumDepth());
    return phase == WETTING
        ? new double[] {own, own + region.capillaryPressure()}
        : new double[] {own - region.capillaryPressure(), own};
  }

  private double hydrostatic(int phase, double start, double descent) {
    return model.fluids().get(phase).hydrostaticPressure(start, model.gravity().size() * descent);
  }

  /** Takes the last region that covers the cell, and returns that. */
  Equilibrium compute(CellGeometry cell, double[] site, RockLaw law) {
    int index = regionAt(site);
    Equilibrium region = model.equilibria().get(index);
    double thickness = region.slices() > 1 ? cell.thickness(model.gravity().direction()) : 0;
    double top = model.gravity().depthOf(site) - thickness / 2;
    saturation = 0;
    pressure = 0;
    for (int slice = 0; slice < region.slices(); slice++) {
      addSlice(
          index, law, top + thickness * (slice + 0.5) / region.slices() - region.contactDepth());
    }
    saturation /= region.slices();
    pressure /= region.slices();
    return region;
  }

  private int regionAt(double[] site) {
    for (int index = atContact.length - 1; index >= 0; index--) {
      Optional<Field> where = model.equilibria().get(index).where();
      if (where.isEmpty() || where.get().at(site, 0) != 0) {
        return index;
      }
    }
    throw new BadInputException(
        "%s: no equilibrium region covers the cell at %s; widen a where"
            .formatted(model.equilibria().get(0).origin(), CellGeometry.describe(site)));
  }

  private void addSlice(int region, RockLaw law, double belowContact) {
    double wetting = hydrostatic(WETTING, atContact[region][WETTING], belowContact);
    double nonwetting = hydrostatic(NONWETTING, atContact[region][NONWETTING], belowContact);
    law.evaluate(0, values);
    double greatest = values.capillaryPressure;
    law.evaluate(1, values);
    double entry = values.capillaryPressure;
    // A capillary pressure that is constant cannot be inverted, and gives a sharp contact.
    double se =
        greatest == entry
            ? (belowContact > 0 ? 1 : 0)
            : nonwetting - wetting >= greatest ? 0 : law.saturationAt(nonwetting - wetting, values);
    saturation += se;
    pressure += se == 1 ? wetting + entry : nonwetting;
  }
}

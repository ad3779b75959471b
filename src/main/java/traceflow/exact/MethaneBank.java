package traceflow.exact;

import java.util.Comparator;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;

/**
 * Dry CO2 is injected at a constant rate into water with immobile methane, at constant properties
 * and without capillarity. Three shocks move outwards: the water's last evaporation, the front of
 * the CO2, and that of a bank of the methane which the CO2 has swept up. A rarefaction joins the
 * first two.
 *
 * <p>A shock that sweeps the pore volume at the rate w has w [G] = [Q F] for each component, with
 * its moles G in a m3 of the pores, its moles F in a m3 of the flow, and the total flow Q. That
 * changes at a shock, since dissolving changes the volume.
 */
public final class MethaneBank {
  /** A phase's concentrations of water and of the one gas in mol/m3, and its viscosity in Pa s. */
  public record Phase(double water, double gas, double viscosity) {}

  /** The two phases of water and one gas, in equilibrium. */
  public record TieLine(Phase aqueous, Phase gaseous) {
    double water(double gasShare) {
      return aqueous.water + gasShare * (gaseous.water - aqueous.water);
    }

    double gas(double gasShare) {
      return aqueous.gas + gasShare * (gaseous.gas - aqueous.gas);
    }
  }

  /** The pore volume that it sweeps in m3/s, and the gas saturations on its two sides. */
  public record Shock(double speed, double behind, double ahead) {}

  public final Shock drying;
  public final Shock carbonDioxide;
  public final Shock bank;

  private final Retention rock;

  /**
   * @param initial the gas saturation
   * @param rate of the CO2, in mol/s
   * @param dryDensity of the CO2, in mol/m3
   */
  public MethaneBank(
      Retention rock,
      TieLine co2,
      TieLine methane,
      double initial,
      double rate,
      double dryDensity) {
    this.rock = rock;
    double least = rock.residualNonwetting();
    double most = 1 - rock.residualWetting();
    double steepest =
        IntStream.range(0, 100)
            .mapToObj(k -> least + (most - least) * k / 100)
            .max(Comparator.comparingDouble(s -> slope(co2, s)))
            .orElseThrow();
    // A shock that touches the rarefaction has its speed, and a component that only one side has
    // then gives a tangent to the fractional flow.
    double trailing =
        Roots.between(steepest, most, s -> slope(co2, s) * co2.water(s) - co2.water(flow(co2, s)));
    double leading =
        Roots.between(steepest, most, s -> slope(co2, s) * co2.gas(s) - co2.gas(flow(co2, s)));
    double total =
        rate
            / (co2.gas(flow(co2, trailing))
                - slope(co2, trailing) * (co2.gas(trailing) - dryDensity));
    double speed = total * slope(co2, leading);
    DoubleUnaryOperator totalAhead = s -> speed * methane.gas(s) / methane.gas(flow(methane, s));
    double waterPassing = total * co2.water(flow(co2, leading)) - speed * co2.water(leading);
    double inBank =
        Roots.between(
            least,
            leading,
            s ->
                totalAhead.applyAsDouble(s) * methane.water(flow(methane, s))
                    - speed * methane.water(s)
                    - waterPassing);
    drying = new Shock(total * slope(co2, trailing), 1, trailing);
    carbonDioxide = new Shock(speed, leading, inBank);
    double chord = (flow(methane, inBank) - flow(methane, initial)) / (inBank - initial);
    bank = new Shock(totalAhead.applyAsDouble(inBank) * chord, inBank, initial);
  }

  /** The gas's fractional flow, at a gas saturation. */
  private double flow(TieLine fluid, double saturation) {
    RockLaw.Values law = rock.law().at(rock.effective(1 - saturation));
    double gas = law.nonwettingPermeability / fluid.gaseous.viscosity;
    return gas / (gas + law.wettingPermeability / fluid.aqueous.viscosity);
  }

  private double slope(TieLine fluid, double saturation) {
    double step = 1e-6;
    return (flow(fluid, saturation + step) - flow(fluid, saturation - step)) / (2 * step);
  }
}

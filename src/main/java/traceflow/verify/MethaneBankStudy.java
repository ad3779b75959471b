package traceflow.verify;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.IntFunction;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.discretization.CellField;
import traceflow.exact.MethaneBank;
import traceflow.fluid.Flash;
import traceflow.fluid.FluidModel;
import traceflow.input.cases.Case;
import traceflow.input.toml.CaseFile;
import traceflow.mesh.CellGeometry;
import traceflow.model.CompositionalModel;
import traceflow.output.text.Summary;
import traceflow.partition.Subdomain;
import traceflow.simulation.Observer;
import traceflow.simulation.RankRun;

/**
 * The shallow and the deep case of Goudarzi, Mathias and Gluyas (2016) with constant properties,
 * against {@link MethaneBank}. The flow is then incompressible, so the mesh may end at a pressure
 * just beyond the fronts.
 */
record MethaneBankStudy() implements FlowStudy {
  /** The temperature is in K, and the pressure in Pa. */
  record Reservoir(String name, double temperature, double pressure) {}

  static final Reservoir SHALLOW = new Reservoir("shallow", 313.15, 10e6);
  static final Reservoir DEEP = new Reservoir("deep", 397.15, 32e6);

  private static final String CASE =
      """
      temperature = %1$s
      fluid_model = "solubility"
      components = ["H2O", "CO2", "CH4"]
      constant_properties_at = %2$s
      initial = { pressure = %2$s, fractions = { H2O = 0.9, CH4 = 0.1 }, saturation = %3$s }
      boundaries.xmin = { rate = "16.21 kg/s", fractions = { CO2 = 1 } }
      boundaries.xmax.pressure = %2$s
      scheme.name = "mol"
      time.end = "1000 d"
      [mesh]
      axisymmetric = true
      thickness = 50
      box = { origin = [0.25], size = [660], cells = [75], growth = [1.03] }
      [materials.sandstone]
      porosity = 0.2
      permeability = 1e-13
      residual_wetting = 0.5
      residual_nonwetting = 0.1
      corey = { wetting = 3, nonwetting = 3, wetting_end = 0.512, nonwetting_end = 0.3 }
      """;

  /** These repeat the case's, in SI. */
  private static final double RATE = 16.21;

  private static final double END = 1000 * 86_400.0;
  private static final double WELL_RADIUS = 0.25;
  private static final double POROSITY_THICKNESS = 0.2 * 50;

  private static final int WATER = 0;
  private static final int CO2 = 1;
  private static final int METHANE = 2;

  @Override
  public String description() {
    return "CO2 injection into water with methane against the exact solution: the bank's gas saturation, and the fronts' radii in m";
  }

  @Override
  public String rowTitle() {
    return "case, initial gas and result";
  }

  @Override
  public int defaultLevel() {
    return 1;
  }

  @Override
  public List<Row> run(Communicator comm, int level, List<String> overrides, Observer observer) {
    List<Row> rows = new ArrayList<>();
    for (Reservoir reservoir : List.of(SHALLOW, DEEP)) {
      for (double gas : new double[] {0.02, 0.05, 0.1}) {
        rows.addAll(run(comm, reservoir, gas, level, overrides, observer));
      }
    }
    return rows;
  }

  /** One case, with its initial gas saturation. Collective. */
  static List<Row> run(
      Communicator comm,
      Reservoir reservoir,
      double gas,
      int level,
      List<String> overrides,
      Observer observer) {
    RankRun run = FlowStudy.start(comm, text(reservoir, gas), "methane-bank", level, overrides);
    run.advance(observer);
    Summary summary = run.summary("finished");
    MethaneBank exact = exact(reservoir, gas);
    NavigableMap<Double, Double> profile = gasSaturations(run);
    double dry = crossing(profile, exact.drying);
    double front = crossing(profile, exact.carbonDioxide);
    double bank = crossing(profile, exact.bank);
    double inBank = profile.tailMap((front + bank) / 2, true).values().iterator().next();
    String name = reservoir.name + ", " + gas + ": ";
    return List.of(
        new Row(name + "bank", summary, inBank, exact.bank.behind()),
        new Row(name + "dry radius", summary, dry, radius(exact.drying)),
        new Row(name + "CO2 front", summary, front, radius(exact.carbonDioxide)),
        new Row(name + "bank's front", summary, bank, radius(exact.bank)));
  }

  private static String text(Reservoir reservoir, double gas) {
    return CASE.formatted(reservoir.temperature, reservoir.pressure, 1 - gas);
  }

  /** It takes only the two binary mixtures and the dry CO2's density from the fluid model. */
  static MethaneBank exact(Reservoir reservoir, double gas) {
    CaseFile file = CaseFile.parse(text(reservoir, gas), "methane-bank", Path.of(""));
    CompositionalModel model = (CompositionalModel) Case.of(file).model();
    FluidModel fluid = model.fluid();
    return new MethaneBank(
        model.materials().get(0).retention(),
        tieLine(flash(fluid, reservoir, 1, 1, 0), CO2),
        tieLine(flash(fluid, reservoir, 1, 0, 1), METHANE),
        gas,
        RATE / fluid.molarMass(CO2),
        flash(fluid, reservoir, 0, 1, 0).overall()[CO2]);
  }

  private static Flash flash(FluidModel fluid, Reservoir reservoir, double... moles) {
    Flash flash = fluid.newFlash();
    if (!flash.atPressure(reservoir.pressure, moles, new double[flash.warmStartLength()], 0)) {
      throw new IllegalStateException("the flash fails in the " + reservoir.name + " reservoir");
    }
    return flash;
  }

  private static MethaneBank.TieLine tieLine(Flash flash, int gas) {
    IntFunction<MethaneBank.Phase> phase =
        k ->
            new MethaneBank.Phase(
                flash.concentrations(k)[WATER], flash.concentrations(k)[gas], flash.viscosity(k));
    return new MethaneBank.TieLine(phase.apply(0), phase.apply(1));
  }

  /** At the end, in m. */
  static double radius(MethaneBank.Shock shock) {
    return Math.sqrt(
        WELL_RADIUS * WELL_RADIUS + shock.speed() * END / (Math.PI * POROSITY_THICKNESS));
  }

  /** Of all ranks' cells, by the radius of their centres. Collective. */
  private static NavigableMap<Double, Double> gasSaturations(RankRun run) {
    Subdomain domain = run.domain();
    CellGeometry geometry = new CellGeometry(domain.mesh());
    CellField aqueous = FlowStudy.field(run, "saturation");
    double[] value = new double[1];
    long[] own =
        IntStream.range(0, domain.cellCount())
            .filter(domain::owns)
            .boxed()
            .flatMapToDouble(
                cell -> {
                  aqueous.values().get(cell, value);
                  return DoubleStream.of(geometry.load(cell).centroid()[0], 1 - value[0]);
                })
            .mapToLong(Double::doubleToLongBits)
            .toArray();
    long[] all = MessageBuffers.join(domain.comm().allGather(own));
    NavigableMap<Double, Double> profile = new TreeMap<>();
    for (int at = 0; at < all.length; at += 2) {
      profile.put(Double.longBitsToDouble(all[at]), Double.longBitsToDouble(all[at + 1]));
    }
    return profile;
  }

  /** The radius at which the saturation first falls below the mean of a shock's two sides. */
  private static double crossing(NavigableMap<Double, Double> profile, MethaneBank.Shock shock) {
    double level = (shock.behind() + shock.ahead()) / 2;
    Map.Entry<Double, Double> inner = Map.entry(WELL_RADIUS, 1.0);
    for (Map.Entry<Double, Double> outer : profile.entrySet()) {
      if (outer.getValue() < level) {
        double share = (inner.getValue() - level) / (inner.getValue() - outer.getValue());
        return inner.getKey() + share * (outer.getKey() - inner.getKey());
      }
      inner = outer;
    }
    return inner.getKey();
  }
}

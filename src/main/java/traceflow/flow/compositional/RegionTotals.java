package traceflow.flow.compositional;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import traceflow.comm.Reduction;
import traceflow.failure.BadInputException;
import traceflow.failure.EmptySelectionException;
import traceflow.failure.Spelling;
import traceflow.fluid.FluidModel;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.model.CompositionalModel;
import traceflow.model.NamedRegion;
import traceflow.model.PorousModel;
import traceflow.partition.Subdomain;

/**
 * The mass of each component in the case's regions, in kg. Beside water it is mobile, trapped or
 * dissolved, and the whole mesh is reported too. Without water it is in the oil or in the gas. The
 * conserved moles are split in the flash's proportions, so the parts add up to them. All methods
 * are collective.
 */
final class RegionTotals {
  private static final List<String> BESIDE_WATER = List.of("mobile", "trapped", "dissolved");
  private static final int MOBILE = 0;
  private static final int TRAPPED = 1;
  private static final int DISSOLVED = 2;

  private final Subdomain domain;
  private final CompositionalModel model;
  private final MixtureState state;
  private final boolean hasWater;
  private final List<String> parts;

  /** The indices of all but water. */
  private final int[] components;

  /** The owned cells of each set: the whole mesh if there is water, and then each region. */
  private final List<int[]> sets = new ArrayList<>();

  /** By set, component and part. */
  private final double[] masses;

  RegionTotals(Subdomain domain, CompositionalModel model, MixtureState state) {
    this.domain = domain;
    this.model = model;
    this.state = state;
    FluidModel fluid = model.fluid();
    hasWater = fluid.hasWater();
    parts = hasWater ? BESIDE_WATER : fluid.phaseNames();
    components =
        IntStream.range(0, model.componentCount()).filter(i -> i != fluid.water()).toArray();
    if (hasWater) {
      sets.add(IntStream.range(0, domain.cellCount()).filter(domain::owns).toArray());
    }
    for (NamedRegion region : model.regions()) {
      int[] cells = domain.comm().computeCollectively(() -> cellsOf(region));
      if (!domain.comm().any(cells.length > 0)) {
        throw new EmptySelectionException(
                region.origin()
                    + " has no cell: its where, group and material must all hold at an active cell's centre")
            .onAllRanks();
      }
      sets.add(cells);
    }
    masses = new double[sets.size() * components.length * parts.size()];
  }

  private int[] cellsOf(NamedRegion region) {
    Mesh mesh = domain.mesh();
    List<String> materials = model.materials().stream().map(PorousModel.Material::name).toList();
    Optional<String> error =
        region
            .material()
            .filter(name -> !materials.contains(name))
            .map(
                name ->
                    "%s: the case has no material named '%s'; %s"
                        .formatted(region.origin(), name, Spelling.suggest(name, materials)))
            .or(
                () ->
                    region
                        .group()
                        .flatMap(name -> mesh.outline().missingRegionError(name, region.origin())));
    if (error.isPresent()) {
      throw new BadInputException(error.get());
    }
    CellGeometry geometry = new CellGeometry(mesh);
    double[] site = new double[4];
    return IntStream.range(0, domain.cellCount())
        .filter(domain::owns)
        .filter(
            cell ->
                region.group().stream()
                    .allMatch(name -> mesh.outline().regions().has(mesh.region(cell), name)))
        .filter(
            cell ->
                region.material().stream()
                    .allMatch(materials.get(state.rock.material(cell))::equals))
        .filter(
            cell ->
                region.where().stream()
                    .allMatch(
                        where -> where.at(geometry.load(cell).centroidAndOrigin(site), 0) != 0))
        .toArray();
  }

  List<String> historyColumns() {
    List<String> suffixes = new ArrayList<>(hasWater ? List.of("") : List.of());
    model.regions().forEach(region -> suffixes.add(":" + region.name()));
    List<String> columns = new ArrayList<>();
    for (String suffix : suffixes) {
      for (int i : components) {
        parts.forEach(part -> columns.add(part + ":" + model.names().get(i) + suffix));
      }
    }
    return columns;
  }

  void history(double[] row, int offset) {
    measure();
    System.arraycopy(masses, 0, row, offset, masses.length);
  }

  Map<String, Object> summary() {
    measure();
    Map<String, Object> summary = new LinkedHashMap<>();
    if (hasWater) {
      summary.put("totals", figures(0));
    }
    Map<String, Object> byRegion = new LinkedHashMap<>();
    for (NamedRegion region : model.regions()) {
      byRegion.put(region.name(), figures((hasWater ? 1 : 0) + byRegion.size()));
    }
    if (!byRegion.isEmpty()) {
      summary.put("regions", byRegion);
    }
    return summary;
  }

  private Map<String, Object> figures(int set) {
    Map<String, Object> byComponent = new LinkedHashMap<>();
    int at = set * components.length * parts.size();
    for (int i : components) {
      Map<String, Object> byPart = new LinkedHashMap<>();
      for (String part : parts) {
        byPart.put(part, masses[at++]);
      }
      byComponent.put(model.names().get(i), byPart);
    }
    return byComponent;
  }

  private void measure() {
    if (masses.length == 0) {
      return;
    }
    Arrays.fill(masses, 0);
    for (int set = 0, at = 0; set < sets.size(); set++) {
      for (int i : components) {
        for (int cell : sets.get(set)) {
          add(cell, i, at);
        }
        at += parts.size();
      }
    }
    domain.comm().allReduce(masses, masses.length, Reduction.SUM);
  }

  /** Adds a cell's mass of the i-th component to the parts from {@code masses[at]} on. */
  private void add(int cell, int i, int at) {
    double mass =
        state.inventory.volumes[cell]
            * state.inventory.accepted[cell * model.componentCount() + i]
            * model.fluid().molarMass(i);
    double liquid = moles(cell, 0, i);
    double gas = moles(cell, 1, i);
    double share = liquid + gas > 0 ? gas / (liquid + gas) : state.accepted.saturation(cell, 1);
    int gasPart = !hasWater ? 1 : state.accepted.mobility(cell, 1) > 0 ? MOBILE : TRAPPED;
    masses[at + gasPart] += share * mass;
    masses[at + (hasWater ? DISSOLVED : 0)] += (1 - share) * mass;
  }

  /** In a phase, for each m3 of pores. */
  private double moles(int cell, int phase, int i) {
    CellFluids fluid = state.accepted;
    return fluid.saturation(cell, phase)
        * fluid.molarDensity(cell, phase)
        * fluid.flashFraction(cell, phase, i);
  }
}

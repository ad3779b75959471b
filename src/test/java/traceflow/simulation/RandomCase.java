package traceflow.simulation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import traceflow.failure.EnumNames;
import traceflow.mesh.LayeredMesh;

/**
 * A two-phase case with default numerics, drawn from a seed. Any 60 consecutive seeds have every
 * kind of case on every kind of mesh.
 */
public final class RandomCase {
  /** What happens in a case. */
  enum Kind {
    /** A water table at rest in two soils. */
    WATER_TABLE,
    /** A pool at rest under a caprock. */
    POOL_AT_REST,
    /** Gas or oil rises, and gathers under a seal that it cannot enter. */
    POOL_FORMING,
    /** Rain on two soils over a water table, at less than either can take. */
    INFILTRATION,
    /** Water drives oil from one well to another, through two rocks. */
    WATERFLOOD
  }

  private static final double G = 9.81;
  private static final double YEAR = 365.25 * 86_400;

  final Kind kind;
  final int ranks;
  final boolean isCompressible;

  private final long seed;
  private final Random random;
  private final LayeredMesh mesh;
  private final double[] gravity;

  /** The highest corner, and its height in m above the lowest, which is the origin. */
  private final double[] highest;

  private final double relief;

  /** The vertical permeability over the horizontal one. */
  private final double anisotropy;

  /** Each cell's pair of layers, and the pair at which the second material begins. */
  private final int[] layerPairs;

  private final int middle;

  private final StringBuilder text = new StringBuilder();

  /**
   * A capillary law.
   *
   * @param scale the entry pressure or 1 / alpha, in Pa
   * @param exponent lambda or n
   */
  private record Law(boolean isBrooksCorey, double scale, double exponent) {
    double effectiveSaturation(double capillaryPressure) {
      double ratio = capillaryPressure / scale;
      return isBrooksCorey
          ? Math.pow(ratio, -exponent)
          : Math.pow(1 + Math.pow(ratio, exponent), 1 / exponent - 1);
    }

    @Override
    public String toString() {
      return isBrooksCorey
          ? "brooks_corey = { entry_pressure = %s, lambda = %s }".formatted(scale, exponent)
          : "van_genuchten = { alpha = %s, n = %s }".formatted(1 / scale, exponent);
    }
  }

  RandomCase(long seed) {
    this.seed = seed;
    // Random's first values are alike for consecutive seeds, unless those are mixed first.
    random = new Random(new SplittableRandom(seed).nextLong());
    kind = Kind.values()[Math.floorMod(seed, Kind.values().length)];
    mesh =
        new LayeredMesh(
            LayeredMesh.KINDS.get(Math.floorMod(seed, LayeredMesh.KINDS.size())), random);
    ranks = random.nextInt(1, 4);
    isCompressible = random.nextBoolean();
    anisotropy = random.nextBoolean() ? 1 : between(0.01, 1);
    int up = mesh.dimension() - 1;
    double steepest = Math.min(0.5, 10 * mesh.point(0, 0, 1)[up] / mesh.diameter());
    double tilt = up > 0 && mesh.isBox() && random.nextBoolean() ? random.nextDouble(steepest) : 0;
    gravity = new double[up + 1];
    gravity[0] = -G * Math.sin(tilt);
    gravity[up] = -G * Math.cos(tilt);
    highest = mesh.point(1, 0, 1);
    relief =
        IntStream.rangeClosed(0, up).mapToDouble(axis -> -gravity[axis] * highest[axis] / G).sum();
    layerPairs = mesh.layerPairs();
    middle = random.nextInt(mesh.layers() / 4, mesh.layers() / 2 - 1);
  }

  /** Writes FOLDER/SEED/case.toml for the seeds FIRST to LAST, given as FOLDER FIRST LAST. */
  public static void main(String[] args) throws IOException {
    for (long seed = Long.parseLong(args[1]); seed <= Long.parseLong(args[2]); seed++) {
      new RandomCase(seed).write(Path.of(args[0], Long.toString(seed)));
    }
  }

  /** Writes the case with its data, and returns the case file. Call it once. */
  Path write(Path folder) throws IOException {
    Files.createDirectories(folder);
    add("# %s", this);
    add("gravity = %s\n[mesh]\n%s", Arrays.toString(gravity), mesh.write(folder));
    Files.writeString(
        folder.resolve("layers.csv"),
        Arrays.stream(layerPairs)
            .mapToObj(pair -> flag(pair == middle) + "," + flag(pair >= middle))
            .collect(Collectors.joining("\n", "middle,upper\n", "\n")));
    double end =
        switch (kind) {
          case WATER_TABLE -> waterTable();
          case POOL_AT_REST -> poolAtRest();
          case POOL_FORMING -> poolForming(folder);
          case INFILTRATION -> infiltration();
          case WATERFLOOD -> waterflood();
        };
    add("[time]\nend = %s", end);
    return Files.writeString(folder.resolve("case.toml"), text);
  }

  boolean isInOrAboveSeal(int cell) {
    return layerPairs[cell] >= middle;
  }

  private static int flag(boolean holds) {
    return holds ? 1 : 0;
  }

  private double waterTable() {
    String hydrostatic = hydrostatic(1e5, random.nextDouble(0.2, 0.8));
    soils(1e5, hydrostatic);
    if (random.nextBoolean()) {
      add("[boundaries.land]\nwhere = \"%s\"\nnonwetting_pressure = %s", mesh.top(), hydrostatic);
    }
    return between(0.1, 30) * YEAR;
  }

  private double infiltration() {
    // The base needs a positive water pressure, also where it lies far above the water table.
    double pressure = Math.max(1e5, 1000 * G * relief);
    String hydrostatic = hydrostatic(pressure, random.nextDouble(0.1));
    double conductivity = soils(pressure, hydrostatic) * 1000 * G / 1e-3;
    double rain = between(0.02, 0.8) * conductivity;
    add(
        "[boundaries.land]\nwhere = \"%s\"\nwetting_inflow = %s\nnonwetting_pressure = %s",
        mesh.top(), rain, hydrostatic);
    add("[boundaries.base]\nwhere = \"%s\"\nwetting_pressure = %s", mesh.bottom(), hydrostatic);
    return between(0.02, 0.2) * mesh.layers() * mesh.layerThickness() / rain;
  }

  /**
   * Adds water and air in equilibrium in two soils, and returns the least vertical permeability.
   */
  private double soils(double pressure, String hydrostatic) {
    fluids(1.2, 1.8e-5, pressure);
    double lower = between(1e-14, 1e-11);
    double upper = lower * between(0.1, 10);
    material("lower", "", lower, law(between(1e3, 2e4)), 0);
    material("upper", "upper", upper, law(between(1e3, 2e4)), 0);
    equilibrium(hydrostatic);
    return anisotropy * Math.min(lower, upper);
  }

  private double poolAtRest() {
    double buoyancy = buoyantFluids();
    Law law = law(between(0.02, 0.3) * buoyancy * mesh.layers() * mesh.layerThickness());
    material("reservoir", "", between(1e-14, 1e-12), law, 0);
    seal("upper", buoyancy * relief);
    equilibrium(hydrostatic(1e7, 0));
    return between(1, 100) * YEAR;
  }

  private double poolForming(Path folder) throws IOException {
    double buoyancy = buoyantFluids();
    Law law = law(between(0.02, 1) * buoyancy * mesh.layers() * mesh.layerThickness());
    double residual = material("reservoir", "", between(1e-14, 1e-12), law, 0);
    double start = law.scale * random.nextDouble(1.05, 1.5);
    // The capillary pressure can rise from its start by no more than the buoyancy of a full column.
    seal("middle", start + buoyancy * relief);
    double saturation = residual + (1 - residual) * law.effectiveSaturation(start);
    Files.write(
        folder.resolve("saturation.csv"),
        Arrays.stream(layerPairs).mapToObj(pair -> pair < middle ? "" + saturation : "1").toList());
    add(
        "[initial]\nsaturation = { file = \"saturation.csv\" }\nwetting_pressure = %s",
        hydrostatic(1e7, 1));
    return between(1, 30) * YEAR;
  }

  private double waterflood() {
    fluids(800, between(1e-3, 2e-2), 2e7);
    double permeability = between(2e-14, 1e-12);
    double residualOil = random.nextDouble(0.25);
    Law sand = law(between(2e3, 2e4));
    Law silt = law(between(5e3, 5e4));
    double connate = material("sand", "", permeability, sand, residualOil);
    material("silt", "middle", permeability * between(0.02, 1), silt, residualOil);
    // A flood starts from connate water, unless that would take a capillary pressure over 50 bar.
    double least = Math.max(sand.effectiveSaturation(5e6), silt.effectiveSaturation(5e6));
    double start =
        Math.max(least < 0.01 ? 0 : least, random.nextBoolean() ? 0 : random.nextDouble(0.3));
    add(
        "[initial]\nsaturation = %s\nnonwetting_pressure = %s",
        connate + (1 - connate - residualOil) * start, hydrostatic(2e7, 1));
    // This rate takes a drop in pressure of the order of 10 bar.
    double length = mesh.diameter();
    double rate =
        permeability
            * (mesh.dimension() == 1 ? anisotropy : 1)
            / 5e-3
            * between(2e5, 2e6)
            * mesh.volume()
            / (length * length);
    well("injector", 0.07, "inject = \"wetting\"\nrate = " + rate + "\npressure = 4e7");
    well("producer", 0.93, "pressure = 1.98e7");
    return between(0.05, 0.4) * mesh.volume() / rate;
  }

  /** A well through all layers in 3D, and through one cell otherwise. */
  private void well(String name, double place, String controls) {
    boolean isLine = mesh.dimension() == 3;
    add(
        "[wells.%s]\nfrom = %s\nto = %s\nradius = %s\n%s",
        name,
        Arrays.toString(mesh.point(place, 0.9 * place, isLine ? 0.97 : place)),
        Arrays.toString(mesh.point(place, 0.9 * place, isLine ? 0.03 : place)),
        0.005 * mesh.layerThickness(),
        controls);
  }

  /** Adds water with a gas or an oil at 100 bar, and returns the buoyancy in Pa/m. */
  private double buoyantFluids() {
    boolean isGas = random.nextBoolean();
    double density = isGas ? 100 : 800;
    fluids(density, isGas ? 2e-5 : 2e-3, 1e7);
    return (1000 - density) * G;
  }

  private void fluids(double density, double viscosity, double pressure) {
    String storage =
        isCompressible ? ", compressibility = %s, reference_pressure = " + pressure : "";
    add("[fluids]\nwetting = { density = 1000, viscosity = 1e-3%s }", storage.formatted(4e-10));
    add(
        "nonwetting = { density = %s, viscosity = %s%s }",
        density, viscosity, storage.formatted(density < 500 ? "\"ideal_gas\"" : "1e-9"));
  }

  private void equilibrium(String hydrostatic) {
    add("[initial]\nwetting_pressure = %s\nnonwetting_pressure = %s", hydrostatic, hydrostatic);
  }

  /** The hydrostatic pressure that has a value at this fraction of the mesh's height. */
  private String hydrostatic(double pressure, double height) {
    return "{ hydrostatic = %s, at = %s }"
        .formatted(
            pressure, Arrays.toString(Arrays.stream(highest).map(x -> height * x).toArray()));
  }

  /** Adds a seal whose entry pressure is 1.5 to 20 times the greatest capillary pressure. */
  private void seal(String layers, double capillaryPressure) {
    Law law = new Law(true, between(1.5, 20) * capillaryPressure, between(0.5, 4));
    material("seal", layers, between(1e-18, 1e-15), law, 0);
  }

  private Law law(double scale) {
    return random.nextInt(3) == 0
        ? new Law(true, scale, between(0.3, 4))
        : new Law(false, scale, 1 + between(0.05, 7));
  }

  /** Adds a material in a column of layers.csv, or everywhere, and returns its residual water. */
  private double material(
      String name, String layers, double permeability, Law law, double residualNonwetting) {
    double[] diagonal = new double[mesh.dimension()];
    Arrays.setAll(diagonal, axis -> permeability * (axis == diagonal.length - 1 ? anisotropy : 1));
    double residual = kind == Kind.WATERFLOOD ? 0.2 : random.nextDouble(0.25);
    add("[materials.%s]", name);
    add(
        layers.isEmpty() ? "where = 1" : "where = { file = \"layers.csv\", column = \"%s\" }",
        layers);
    add(
        "porosity = %s\npermeability = %s",
        random.nextDouble(0.1, 0.45), Arrays.toString(diagonal));
    add("residual_wetting = %s\nresidual_nonwetting = %s\n%s", residual, residualNonwetting, law);
    return residual;
  }

  /** A number whose logarithm is uniform between those of the limits. */
  private double between(double least, double most) {
    return least * Math.pow(most / least, random.nextDouble());
  }

  private void add(String lines, Object... values) {
    text.append(lines.formatted(values)).append('\n');
  }

  @Override
  public String toString() {
    return "seed %s: %s, %s, ranks %s; %s"
        .formatted(
            seed,
            EnumNames.of(kind),
            isCompressible ? "compressible" : "incompressible",
            ranks,
            mesh);
  }
}

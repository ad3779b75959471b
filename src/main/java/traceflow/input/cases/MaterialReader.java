package traceflow.input.cases;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.eclipse.SaturationTable;
import traceflow.input.table.Columns;
import traceflow.input.text.Quantity;
import traceflow.input.toml.Section;
import traceflow.input.toml.Value;
import traceflow.model.Field;
import traceflow.model.Permeability;
import traceflow.model.PorousModel;
import traceflow.model.Range;
import traceflow.physics.BrooksCorey;
import traceflow.physics.Compressibility;
import traceflow.physics.Corey;
import traceflow.physics.Retention;
import traceflow.physics.RockLaw;
import traceflow.physics.TabulatedLaw;
import traceflow.physics.VanGenuchten;

/** Reads the rock types of a case: porosity, permeability and saturation functions. */
final class MaterialReader {

  /** Those of every rock, in the matrix or in a fracture. */
  static final List<String> ROCK_KEYS =
      List.of(
          "porosity",
          "permeability",
          "compressibility",
          "reference_pressure",
          "second_order",
          "dispersivity");

  static final List<String> LAW_KEYS =
      List.of(
          "residual_wetting",
          "residual_nonwetting",
          "brooks_corey",
          "van_genuchten",
          "corey",
          "table");

  private static final List<String> MATRIX_KEYS =
      List.of("net_to_gross", "pore_volume_multiplier", "permeability_axes");

  private final CellFields cells;
  private final boolean hasComponents;

  /** The table [rock], whose keys apply to each material that lacks them. */
  private final Optional<Section> rock;

  /** Its fields, each of which is read once. */
  private final Map<String, Field> sharedFields = new HashMap<>();

  private final Map<Boolean, Permeability> sharedPermeability = new HashMap<>();

  MaterialReader(Section root, CellFields cells) {
    this.cells = cells;
    hasComponents = root.has("components");
    rock =
        Optional.of("rock")
            .filter(root::has)
            .map(key -> root.section(key).allow(keys(ROCK_KEYS, MATRIX_KEYS)));
  }

  @SafeVarargs
  static String[] keys(List<String>... lists) {
    List<String> all = new ArrayList<>();
    for (List<String> list : lists) {
      all.addAll(list);
    }
    return all.toArray(String[]::new);
  }

  /** The table that gives a material's key. */
  private Section source(Section material, String key) {
    return rock.filter(shared -> shared.has(key) && !material.has(key)).orElse(material);
  }

  private Field field(Section material, String key, Range range) {
    Section table = source(material, key);
    return table.equals(material)
        ? cells.required(material, key, Quantity.NUMBER, range)
        : sharedFields.computeIfAbsent(
            key, unread -> cells.required(table, key, Quantity.NUMBER, range));
  }

  /** One that is 1 by default. */
  private Field factor(Section material, String key) {
    return source(material, key).has(key)
        ? field(material, key, Range.NON_NEGATIVE)
        : Field.constant(1, material.origin());
  }

  private Permeability permeability(Section material) {
    boolean followsBedding =
        source(material, "permeability_axes")
            .optional("permeability_axes")
            .filter(axes -> axes.indexAmong(List.of("global", "bedding")) == 1)
            .isPresent();
    Section table = source(material, "permeability");
    return table.equals(material)
        ? permeability(material, followsBedding)
        : sharedPermeability.computeIfAbsent(
            followsBedding, unread -> permeability(table, followsBedding));
  }

  List<PorousModel.Material> all(Section root) {
    return root.attempt(
            () -> {
              Section tables = root.section("materials");
              if (tables.keys().isEmpty()) {
                throw new BadInputException(
                    tables.origin() + " is empty; add a table such as [materials.sand]");
              }
              return tables.each(this::read);
            })
        .orElse(List.of());
  }

  private PorousModel.Material read(String name, Section material) {
    material.allow(keys(List.of("where"), ROCK_KEYS, MATRIX_KEYS, LAW_KEYS));
    return new PorousModel.Material(
        name,
        material.origin(),
        material.has("where")
            ? Optional.of(cells.required(material, "where", Quantity.NUMBER, Range.ANY))
            : Optional.empty(),
        field(material, "porosity", Range.FRACTION),
        factor(material, "net_to_gross"),
        factor(material, "pore_volume_multiplier"),
        material
            .attempt(() -> permeability(material))
            .orElseGet(() -> new Permeability(Permeability.Form.SCALAR, List.of(), false, "")),
        material
            .attempt(() -> retention(material))
            .orElseGet(() -> new Retention(new Corey(1, 1, 1, 1), 0, 0)),
        compressibility(source(material, "compressibility")),
        dispersivity(source(material, "dispersivity")));
  }

  /**
   * The rock in a fracture. It fills no cell of the mesh, and each segment has a permeability of
   * its own. By default it is all pores, with straight relative permeabilities and no capillarity.
   */
  PorousModel.Material ofFracture(String name, Section fracture) {
    Value porosity = fracture.orElse("porosity", 1);
    if (porosity.number(Quantity.NUMBER, Range.FRACTION) == 0) {
      throw porosity.mustBe("above 0; for a fracture that seals, set its permeability to 0");
    }
    Field one = Field.constant(1, fracture.origin());
    return new PorousModel.Material(
        name,
        fracture.origin(),
        Optional.of(Field.constant(0, fracture.origin())),
        Field.constant(porosity.number(Quantity.NUMBER, Range.FRACTION), porosity.origin()),
        one,
        one,
        new Permeability(Permeability.Form.SCALAR, List.of(one), false, fracture.origin()),
        fracture.hasAny("brooks_corey", "van_genuchten", "corey", "table")
            ? retention(fracture)
            : withResiduals(new Corey(1, 1, 1, 1), fracture),
        compressibility(fracture),
        dispersivity(fracture));
  }

  /** One length stands for both directions. */
  private PorousModel.Dispersivity dispersivity(Section section) {
    if (section.has("dispersivity") && !hasComponents) {
      throw section
          .required("dispersivity")
          .error(
              "is for a case with components: immiscible phases carry nothing that could disperse; remove the key");
    }
    double[] lengths =
        section.optional("dispersivity").stream()
            .flatMap(given -> given.isList() ? given.items(2, 2).stream() : Stream.of(given))
            .mapToDouble(length -> length.number(Quantity.LENGTH, Range.NON_NEGATIVE))
            .toArray();
    return lengths.length == 0
        ? new PorousModel.Dispersivity(0, 0)
        : new PorousModel.Dispersivity(lengths[0], lengths[lengths.length - 1]);
  }

  /** Reads the compressibility (1/Pa) and the reference pressure (Pa) of a rock or a fluid. */
  static Compressibility compressibility(Section section) {
    double coefficient =
        section.orElse("compressibility", 0).number(Quantity.COMPRESSIBILITY, Range.NON_NEGATIVE);
    if (coefficient == 0 && !section.has("reference_pressure")) {
      return Compressibility.NONE;
    }
    return new Compressibility(
        coefficient,
        section.required("reference_pressure").number(Quantity.FLUID_PRESSURE, Range.ANY),
        section.optional("second_order").filter(Value::flag).isPresent());
  }

  private Permeability permeability(Section material, boolean followsBedding) {
    String key = "permeability";
    if (!material.isList(key)) {
      return new Permeability(
          Permeability.Form.SCALAR,
          List.of(cells.required(material, key, Quantity.PERMEABILITY, Range.NON_NEGATIVE)),
          followsBedding,
          material.originOf(key));
    }
    Section rows = material.items(key, 1, 3);
    int size = rows.keys().size();
    boolean full = rows.isList(rows.keys().get(0));
    List<Field> entries = new ArrayList<>();
    for (String row : rows.keys()) {
      Section items = full ? rows.items(row, size, size) : rows;
      for (String item : full ? items.keys() : List.of(row)) {
        entries.add(
            cells.required(
                items, item, Quantity.PERMEABILITY, full ? Range.ANY : Range.NON_NEGATIVE));
      }
    }
    return new Permeability(
        full ? Permeability.Form.FULL : Permeability.Form.DIAGONAL,
        entries,
        followsBedding,
        material.originOf(key));
  }

  private Retention retention(Section material) {
    String kind = material.oneOf("brooks_corey", "van_genuchten", "corey", "table");
    Section law = material.section(kind);
    if (kind.equals("table")) {
      material.either("table", "residual_wetting", "residual_nonwetting");
      return tabulated(law);
    }
    return withResiduals(
        switch (kind) {
          case "brooks_corey" -> brooksCorey(law);
          case "van_genuchten" -> vanGenuchten(law);
          default -> corey(law);
        },
        material);
  }

  private static Retention withResiduals(RockLaw law, Section material) {
    double wetting = material.orElse("residual_wetting", 0).number(Quantity.NUMBER, Range.FRACTION);
    double nonwetting =
        material.orElse("residual_nonwetting", 0).number(Quantity.NUMBER, Range.FRACTION);
    if (wetting + nonwetting >= 1) {
      throw new BadInputException(
          material.origin()
              + ": the residual saturations leave no mobile fluid; their sum must be below 1");
    }
    return new Retention(law, wetting, nonwetting);
  }

  private static RockLaw brooksCorey(Section law) {
    law.allow("entry_pressure", "lambda");
    return new BrooksCorey(
        law.required("entry_pressure").number(Quantity.PRESSURE, Range.NON_NEGATIVE),
        law.required("lambda").number(Quantity.NUMBER, Range.POSITIVE));
  }

  private static RockLaw vanGenuchten(Section law) {
    law.allow("alpha", "n");
    return new VanGenuchten(
        law.required("alpha").number(Quantity.PER_PRESSURE, Range.POSITIVE),
        law.required("n").number(Quantity.NUMBER, Range.ABOVE_ONE));
  }

  private static RockLaw corey(Section law) {
    law.allow("wetting", "nonwetting", "wetting_end", "nonwetting_end");
    return new Corey(
        law.required("wetting").number(Quantity.NUMBER, Range.AT_LEAST_ONE),
        law.required("nonwetting").number(Quantity.NUMBER, Range.AT_LEAST_ONE),
        law.orElse("wetting_end", 1).number(Quantity.NUMBER, Range.POSITIVE),
        law.orElse("nonwetting_end", 1).number(Quantity.NUMBER, Range.POSITIVE));
  }

  /**
   * Reads tabulated relative permeabilities and capillary pressure. The first row is at the
   * residual wetting saturation S_wr, and the last at 1 - S_nr.
   */
  private Retention tabulated(Section table) {
    Columns columns =
        table.has("keyword")
            ? inKeywordFile(table)
            : Columns.read(
                table, List.of("saturation", "wetting", "nonwetting", "capillary_pressure"), 3);
    double[] saturations =
        columns.numbers(0, Quantity.NUMBER, Range.FRACTION, Columns.Trend.RISING);
    double[] wetting =
        columns.numbers(1, Quantity.NUMBER, Range.NON_NEGATIVE, Columns.Trend.NEVER_FALLING);
    double[] nonwetting =
        columns.numbers(2, Quantity.NUMBER, Range.NON_NEGATIVE, Columns.Trend.NEVER_RISING);
    double[] pressures =
        columns.count() > 3
            ? columns.numbers(3, Quantity.PRESSURE, Range.ANY, Columns.Trend.NEVER_RISING)
            : new double[columns.rows()];
    int last = columns.rows() - 1;
    if (wetting[0] != 0 || nonwetting[last] != 0) {
      throw (wetting[0] != 0 ? columns.value(1, 0) : columns.value(2, last))
          .mustBe("0, since the table ends at that phase's residual saturation");
    }
    for (int row = 0; row <= last; row++) {
      if (wetting[row] + nonwetting[row] == 0) {
        throw columns.value(0, row).error("leaves neither phase mobile; give one a permeability");
      }
    }
    double range = saturations[last] - saturations[0];
    double[] effective =
        Arrays.stream(saturations).map(s -> (s - saturations[0]) / range).toArray();
    return new Retention(
        new TabulatedLaw(effective, wetting, nonwetting, pressures),
        saturations[0],
        1 - saturations[last]);
  }

  /** Reads a region's table from SWOF or its kin. */
  private Columns inKeywordFile(Section table) {
    table.allow("file", "keyword", "region", "unit");
    Value named = table.required("keyword");
    List<String> keywords =
        (named.isList() ? named.items(1, 2) : List.of(named))
            .stream().map(name -> name.text().toUpperCase(Locale.ROOT)).toList();
    KeywordFile file = cells.keywordFiles.namedIn(table);
    SaturationTable read =
        SaturationTable.of(
            file,
            keywords,
            table.orElse("region", 1).integer(1, Integer.MAX_VALUE),
            named.origin());
    String unit = table.optional("unit").map(Value::text).orElse(file.unit(Quantity.PRESSURE));
    if (unit.isEmpty()
        && Arrays.stream(read.columns().get(3)).anyMatch(pressure -> pressure != 0)) {
      throw table.missing("the unit of its capillary pressure, as unit = \"bar\"");
    }
    table.setFingerprint("file", Arrays.deepHashCode(read.columns().toArray()));
    return Columns.of(
        table,
        IntStream.range(0, 4)
            .mapToObj(
                k ->
                    Arrays.stream(read.columns().get(k))
                        .mapToObj(
                            number ->
                                new Value(number, read.place() + ": a value of " + keywords.get(0))
                                    .in(k == 3 ? unit : ""))
                        .toList())
            .toList());
  }
}

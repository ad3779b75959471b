package traceflow.input.deck;

import static traceflow.input.deck.CaseText.number;
import static traceflow.input.deck.CaseText.quantity;
import static traceflow.input.deck.CaseText.quoted;

import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.input.eclipse.DeckRecord;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.eclipse.SaturationTable;
import traceflow.input.eclipse.Statement;
import traceflow.model.Multipliers;
import traceflow.model.Range;
import traceflow.model.SummarySettings.Phase;

/** Writes a deck's grid, rock and initial state as the tables of a case. */
final class RockTranslation {
  private static final List<String> MULTIPLIERS =
      List.of("MULTX-", "MULTX", "MULTY-", "MULTY", "MULTZ-", "MULTZ");

  private final Deck deck;
  private final KeywordFile file;
  private final CaseText text;
  private final DeckUnits units;
  private final Deck.DataFiles data;

  RockTranslation(Deck deck, CaseText text, Deck.DataFiles data) {
    this.deck = deck;
    this.text = text;
    this.data = data;
    file = deck.file;
    units = deck.units;
  }

  void writeMesh() {
    text.table("mesh")
        .put("file", quoted(data.grid()))
        .put("pinch_outs", String.valueOf(file.has("PINCH")));
    text.table("scheme").put("discretization", quoted("two-point"));
  }

  /** Moves to an array's place, and returns its value in the case. */
  private String array(String keyword, String unit, String keys) {
    text.at(file.placeOf(keyword).orElseThrow(() -> deck.lacks(keyword)));
    return data.array(keyword, unit, keys);
  }

  private void putIfGiven(String key, String keyword) {
    if (file.has(keyword)) {
      text.put(key, array(keyword, "", ""));
    }
  }

  void writeRock(Optional<DeckRecord> rock) {
    text.table("rock").put("porosity", array("PORO", "", ""));
    putIfGiven("net_to_gross", "NTG");
    putIfGiven("pore_volume_multiplier", "MULTPV");
    text.put(
        "permeability",
        CaseText.list(
            Stream.of("PERMX", "PERMY", "PERMZ").map(keyword -> array(keyword, "mD", ""))));
    text.put("permeability_axes", quoted("bedding"));
    rock.ifPresent(
        record ->
            text.at(record.atMost(2).place())
                .put("compressibility", quantity(record.number(2, 0), units.compressibility()))
                .put(
                    "reference_pressure",
                    quantity(record.number(1, units.atmosphere()), units.pressure()))
                .put("second_order", "true"));
    if (MULTIPLIERS.stream().anyMatch(file::has)) {
      text.table("multipliers");
      IntStream.range(0, MULTIPLIERS.size())
          .forEach(side -> putIfGiven(Multipliers.SIDES.get(side), MULTIPLIERS.get(side)));
    }
    writeFaults();
  }

  private void writeFaults() {
    Map<String, List<DeckRecord>> faults =
        file.all("FAULTS")
            .flatMap(statement -> statement.records().stream())
            .collect(
                Collectors.groupingBy(
                    record -> record.atMost(8).text(1), LinkedHashMap::new, Collectors.toList()));
    Map<String, Double> inGrid = faultMultipliers(faults.keySet(), false);
    Map<String, Double> inEdit = faultMultipliers(faults.keySet(), true);
    faults.forEach(
        (name, records) ->
            text.at(records.get(0).place())
                .table("faults", name)
                .put(
                    "multiplier",
                    number(inGrid.getOrDefault(name, 1.0) * inEdit.getOrDefault(name, 1.0)))
                .put("faces", CaseText.list(records.stream().map(this::faultFaces))));
  }

  /** Within a section, the last value for a fault counts. */
  private Map<String, Double> faultMultipliers(Set<String> names, boolean isInEdit) {
    Map<String, Double> multipliers = new HashMap<>();
    file.all("MULTFLT")
        .filter(statement -> statement.section().equals("EDIT") == isInEdit)
        .flatMap(statement -> statement.records().stream())
        .forEach(
            record -> {
              List<String> matching =
                  names.stream().filter(name -> record.atMost(3).matches(1, name)).toList();
              if (matching.isEmpty()) {
                throw record.mustBe(1, "the name of a fault in FAULTS");
              }
              matching.forEach(
                  name -> multipliers.put(name, record.number(2, Range.NON_NEGATIVE, 1)));
            });
    return multipliers;
  }

  private String faultFaces(DeckRecord record) {
    Matcher face = Pattern.compile("([XYZIJK])\\+?(-?)").matcher(record.word(8, ""));
    if (!face.matches()) {
      throw record.mustBe(8, "X, Y, Z, I, J or K, with or without a minus sign");
    }
    int side = "XIYJZK".indexOf(face.group(1)) / 2 * 2 + (face.group(2).isEmpty() ? 1 : 0);
    return Arrays.stream(record.box(2, deck.grid).bounds())
        .mapToObj(index -> index + 1 + ", ")
        .collect(Collectors.joining("", "[", quoted(Multipliers.SIDES.get(side)) + "]"));
  }

  void writeMaterials(SortedSet<Integer> regions) {
    List<List<String>> families =
        deck.phases.get(1) == Phase.OIL
            ? List.of(List.of("SWOF"), List.of("SWFN", "SOF2"), List.of("SWFN", "SOF3"))
            : deck.phases.get(0) == Phase.OIL
                ? List.of(
                    List.of("SGOF"),
                    List.of("SLGOF"),
                    List.of("SGFN", "SOF2"),
                    List.of("SGFN", "SOF3"))
                : List.of(List.of("SGWFN"), List.of("SWFN", "SGFN"));
    List<List<String>> given =
        families.stream().filter(family -> family.stream().allMatch(file::has)).toList();
    if (given.size() != 1) {
      throw new BadInputException(
          file.name()
              + " needs exactly one of these for its saturation functions: "
              + families.stream()
                  .map(family -> String.join(" with ", family))
                  .collect(Collectors.joining(", ")));
    }
    for (int region : regions) {
      SaturationTable table = SaturationTable.of(file, given.get(0), region, "SATNUM");
      text.table("materials", "satnum" + region);
      putRegion("SATNUM", region, regions);
      text.at(table.place())
          .put(
              "table.units",
              CaseText.list(
                  Stream.of("", "", "", units.pressureDifference()).map(CaseText::quoted)));
      List<String> keys = List.of("saturation", "wetting", "nonwetting", "capillary_pressure");
      IntStream.range(0, keys.size())
          .forEach(k -> text.put("table." + keys.get(k), CaseText.numbers(table.columns().get(k))));
    }
  }

  private void putRegion(String keyword, int region, SortedSet<Integer> regions) {
    if (regions.size() > 1) {
      text.put("where", array(keyword, "", ", equals = " + region));
    }
  }

  void writeInitialState(SortedSet<Integer> regions) {
    Optional<Statement> equil = file.find("EQUIL");
    if (equil.isEmpty()) {
      if (!file.has("PRESSURE")) {
        throw deck.lacks("an initial state, as EQUIL or as PRESSURE and a saturation");
      }
      // A deck's PRESSURE is that of the oil, or of the gas if there is no oil.
      boolean isOilWetting = deck.phases.get(0) == Phase.OIL;
      text.table("initial")
          .put(
              isOilWetting ? "wetting_pressure" : "nonwetting_pressure",
              array("PRESSURE", units.pressure(), ""));
      boolean byGas = isOilWetting || (deck.phases.contains(Phase.GAS) && !file.has("SWAT"));
      text.put(
          "saturation",
          byGas ? array("SGAS", "", ", factor = -1, offset = 1") : array("SWAT", "", ""));
      return;
    }
    if (Stream.of("PRESSURE", "SWAT", "SGAS").anyMatch(file::has)) {
      throw equil
          .get()
          .error("cannot be combined with PRESSURE, SWAT or SGAS; keep one initial state");
    }
    List<DeckRecord> records = equil.get().tables();
    for (int region : regions) {
      if (region > records.size()) {
        throw equil
            .get()
            .error(
                "has %d records, but EQLNUM asks for number %d".formatted(records.size(), region));
      }
      text.table("equilibrium", "eqlnum" + region);
      putRegion("EQLNUM", region, regions);
      writeEquilibrium(records.get(region - 1).atMost(11));
    }
  }

  private void writeEquilibrium(DeckRecord record) {
    int contact = deck.phases.contains(Phase.WATER) ? 3 : 5;
    int accuracy = record.has(9) ? record.integer(9, -20, 0) : -5;
    text.at(record.place())
        .put("datum_depth", quantity(record.number(1, 0), units.length()))
        .put("pressure", quantity(record.number(2), units.pressure()))
        .put("contact_depth", quantity(record.number(contact, 0), units.length()))
        .put(
            "capillary_pressure",
            quantity(record.number(contact + 1, 0), units.pressureDifference()))
        .put("slices", number(Math.max(1, -2 * accuracy)));
  }
}

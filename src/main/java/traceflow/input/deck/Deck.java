package traceflow.input.deck;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import traceflow.comm.Block;
import traceflow.comm.Communicator;
import traceflow.comm.MessageBuffers;
import traceflow.failure.BadInputException;
import traceflow.failure.Numbers;
import traceflow.input.eclipse.KeywordFile;
import traceflow.input.eclipse.KnownKeywords;
import traceflow.input.eclipse.KnownKeywords.Use;
import traceflow.input.eclipse.Statement;
import traceflow.input.text.TextFile;
import traceflow.input.toml.CaseFile;
import traceflow.mesh.LogicalGrid;
import traceflow.model.CellValues;
import traceflow.model.SummarySettings.Phase;

/**
 * An Eclipse deck of two phases, all of whose keywords are supported. Its methods are collective.
 */
public final class Deck {
  /** What a message says of a keyword that asks for more than two immiscible phases. */
  private static final Set<String> DISSOLUTION =
      Set.of("DISGAS", "VAPOIL", "PVTO", "PVTG", "RS", "RV");

  final KeywordFile file;
  final DeckUnits units;
  final LogicalGrid grid;

  /** The wetting phase, and then the other. */
  final List<Phase> phases;

  private final Communicator comm;
  private final Path path;
  private final List<String> warnings = new ArrayList<>();

  /** Says how a case refers to the deck's data. */
  interface DataFiles {
    /** The name of the file with the grid. */
    String grid();

    /**
     * The value in TOML for an array. {@code keys} is empty, or further keys that start with a
     * comma.
     */
    String array(String keyword, String unit, String keys);
  }

  /** Whether a path names a deck, and not a case. */
  public static boolean isDeck(Path file) {
    return file.toString().toUpperCase(Locale.ROOT).endsWith(".DATA");
  }

  public Deck(Communicator comm, Path path) {
    this.comm = comm;
    this.path = path;
    comm.runCollectively(
        () -> {
          if (!Files.isRegularFile(path)) {
            throw new BadInputException("cannot read " + path + ": there is no such file");
          }
        });
    // The case reads the same file again, and gives its warnings then.
    file = KeywordFile.at(comm, path, path.toString(), Optional.empty(), warning -> {});
    phases =
        Stream.of(Phase.values()).filter(phase -> file.find(phase.name()).isPresent()).toList();
    units = new DeckUnits(file.unitSystem().orElse("").equals("FIELD"));
    grid =
        comm.computeCollectively(
            () -> {
              check();
              return file.grid().orElseThrow(() -> lacks("DIMENS"));
            });
  }

  BadInputException lacks(String keywords) {
    return new BadInputException(file.name() + " lacks " + keywords + "; add it");
  }

  Statement required(String keyword) {
    return file.find(keyword).orElseThrow(() -> lacks(keyword));
  }

  void warn(String warning) {
    warnings.add(warning);
  }

  private void check() {
    if (!file.isDeck()) {
      throw new BadInputException(
          path + " is no Eclipse deck, since it has no RUNSPEC; a case in TOML ends in .toml");
    }
    if (phases.size() == Phase.values().length) {
      throw required("GAS")
          .error(
              "with OIL and WATER makes this a three-phase black-oil deck; Traceflow runs decks of two immiscible phases");
    }
    Map<String, String> refused = new LinkedHashMap<>();
    for (Statement statement : file.statements()) {
      whyUnsupported(statement)
          .ifPresent(why -> refused.putIfAbsent(statement.name() + why, statement.place()));
    }
    file.indirectKeywords()
        .forEach(
            (name, place) -> {
              if (KnownKeywords.use(name)
                  .filter(use -> use == Use.ARRAY || use == Use.PASSED_OVER)
                  .isEmpty()) {
                refused.putIfAbsent(name, place);
              }
            });
    if (!refused.isEmpty()) {
      throw new BadInputException(
          "%s has %s that could change the result, and that Traceflow does not support:%s"
              .formatted(
                  path,
                  refused.size() == 1 ? "a keyword" : refused.size() + " keywords",
                  refused.entrySet().stream()
                      .map(
                          entry ->
                              "\n  " + entry.getValue() + ": " + TextFile.excerpt(entry.getKey()))
                      .collect(Collectors.joining())));
    }
    if (phases.size() != 2) {
      throw new BadInputException(
          path
              + " must name two of WATER, OIL and GAS in RUNSPEC; for one phase, add another that is absent");
    }
  }

  /** What follows the name in the message; nothing if the keyword is supported where it stands. */
  private static Optional<String> whyUnsupported(Statement statement) {
    Optional<Use> use = KnownKeywords.use(statement.name());
    if (use.isEmpty()) {
      return Optional.of(DISSOLUTION.contains(statement.name()) ? " (live oil or wet gas)" : "");
    }
    boolean isInSchedule = statement.section().equals("SCHEDULE");
    return use.filter(
            known ->
                isInSchedule ? known == Use.MODEL || known == Use.ARRAY : known == Use.SCHEDULE)
        .map(known -> " in " + statement.section());
  }

  /** The case that the deck describes, which reads its arrays from the deck itself. */
  public CaseFile asCase() {
    String name = CaseText.quoted(String.valueOf(path.getFileName()));
    CaseText text =
        translate(
            new DataFiles() {
              @Override
              public String grid() {
                return String.valueOf(path.getFileName());
              }

              @Override
              public String array(String keyword, String unit, String keys) {
                return reference(name, keyword, unit, keys);
              }
            });
    return CaseFile.translated(text.text(), path, text::placeOf, warnings, notes());
  }

  static String reference(String quotedFile, String keyword, String unit, String keys) {
    return "{ file = %s, keyword = \"%s\"%s%s }"
        .formatted(quotedFile, keyword, unit.isEmpty() ? "" : ", unit = \"" + unit + "\"", keys);
  }

  CaseText translate(DataFiles data) {
    // Reading these arrays is collective, and all that follows is not.
    Map<String, SortedSet<Integer>> regions = new HashMap<>();
    Stream.of("SATNUM", "EQLNUM", "PVTNUM")
        .forEach(keyword -> regions.put(keyword, regionsOf(keyword)));
    return comm.computeCollectively(
        () -> {
          CaseText text = new CaseText(file.name());
          text.comment(
              "From the Eclipse deck "
                  + path.getFileName()
                  + file.find("TITLE")
                      .flatMap(title -> title.records().stream().findFirst())
                      .map(title -> ": " + title.text(1))
                      .orElse(""));
          text.put("gravity", file.find("NOGRAV").isPresent() ? "[0, 0, 0]" : "[0, 0, -9.80665]");
          FluidTranslation fluids =
              new FluidTranslation(this, text, Objects.requireNonNull(regions.get("PVTNUM")));
          RockTranslation rock = new RockTranslation(this, text, data);
          rock.writeMesh();
          fluids.write();
          rock.writeRock(fluids.table("ROCK"));
          rock.writeMaterials(Objects.requireNonNull(regions.get("SATNUM")));
          rock.writeInitialState(Objects.requireNonNull(regions.get("EQLNUM")));
          new Schedule(this).write(text);
          return text;
        });
  }

  /** The region numbers that the active cells have. */
  private SortedSet<Integer> regionsOf(String keyword) {
    if (!file.has(keyword)) {
      return new TreeSet<>(List.of(1));
    }
    CellValues numbers = file.values(keyword, grid.cellCount());
    Optional<CellValues> active =
        Optional.of(KeywordFile.ACTNUM)
            .filter(file::has)
            .map(name -> file.values(name, grid.cellCount()));
    Block own = Block.of(comm, grid.cellCount());
    long[] found =
        comm.computeCollectively(
            () ->
                LongStream.range(own.first(), own.end())
                    .filter(cell -> active.isEmpty() || active.get().of(cell) != 0)
                    .map(cell -> regionNumber(keyword, cell, numbers.of(cell)))
                    .distinct()
                    .toArray());
    return Arrays.stream(MessageBuffers.join(comm.allGather(found)))
        .mapToObj(number -> (int) number)
        .collect(Collectors.toCollection(TreeSet::new));
  }

  private long regionNumber(String keyword, long cell, double value) {
    if (value < 1 || value != (int) value) {
      throw new BadInputException(
          "%s: %s is %s in the active cell %s; it must be a whole number from 1"
              .formatted(
                  file.placeOf(keyword).orElseThrow(),
                  keyword,
                  Numbers.brief(value),
                  grid.describe(cell)));
    }
    return (long) value;
  }

  /** The file's name without its extension. */
  String name() {
    return String.valueOf(path.getFileName()).replaceFirst("\\.[^.]*$", "");
  }

  /** One note that names all that is passed over, if anything is. */
  private List<String> notes() {
    String names =
        file.statements().stream()
            .map(Statement::name)
            .filter(
                name ->
                    name.equals("SUMMARY")
                        || KnownKeywords.use(name).orElseThrow() == Use.PASSED_OVER)
            .distinct()
            .collect(Collectors.joining(", "));
    return names.isEmpty()
        ? List.of()
        : List.of(
            path
                + ": these keywords concern only output, memory or another program's solvers, and are passed over: "
                + names);
  }
}

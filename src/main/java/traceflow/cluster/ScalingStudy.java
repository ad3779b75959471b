package traceflow.cluster;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonParser;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import traceflow.comm.halo.ExchangeMode;
import traceflow.comm.transport.ThreadRanks;
import traceflow.failure.BadInputException;
import traceflow.failure.EnumNames;
import traceflow.failure.Failure;
import traceflow.input.cases.Case;
import traceflow.mesh.Box;
import traceflow.mesh.MeshSource;
import traceflow.output.folder.ResultFolder;

/**
 * The runs of a scaling study.
 *
 * @param weak whether the mesh grows with the ranks
 */
public record ScalingStudy(boolean weak, List<Point> points) {
  /** The file that lists a study's runs, so that they can be collected later. */
  private static final String FILE = "study.json";

  /**
   * One run of the study.
   *
   * @param series names the refinement and exchange mode; runs of one series are compared
   * @param overrides the changes to the case, of the form KEY=VALUE
   */
  public record Point(String series, int ranks, int repeat, List<String> overrides) {
    public Path folder(Path study) {
      return study.resolve("runs").resolve(series + "-ranks" + ranks + "-run" + repeat);
    }
  }

  /** The parameters that a study varies. An empty list keeps the case's own value. */
  public record Plan(
      List<Integer> ranks,
      List<Integer> refinements,
      List<ExchangeMode> exchanges,
      int repeats,
      boolean weak) {}

  /**
   * Lists the runs. Repeats are the outermost loop, so that a drift in the machine's speed affects
   * all points equally.
   */
  public static ScalingStudy of(Case definition, Plan plan) {
    int[] ranks = plan.ranks().stream().mapToInt(count -> count).sorted().distinct().toArray();
    int dimension = definition.mesh().outline(ThreadRanks.alone()).dimension();
    List<Point> points = new ArrayList<>();
    for (int repeat = 1; repeat <= plan.repeats(); repeat++) {
      for (int level : or(plan.refinements(), definition.refinements())) {
        for (ExchangeMode exchange : or(plan.exchanges(), definition.partition().exchange())) {
          String mode = EnumNames.of(exchange);
          for (int count : ranks) {
            double stretch = plan.weak() ? Math.pow((double) count / ranks[0], 1.0 / dimension) : 1;
            List<String> overrides = new ArrayList<>(scaledMesh(definition.mesh(), level, stretch));
            overrides.add("parallel.exchange=" + mode);
            points.add(new Point("refine" + level + "-" + mode, count, repeat, overrides));
          }
        }
      }
    }
    return new ScalingStudy(plan.weak(), points);
  }

  private static <T> List<T> or(List<T> chosen, T own) {
    return chosen.isEmpty() ? List.of(own) : chosen.stream().distinct().toList();
  }

  /**
   * Returns the overrides that multiply the cell count along each axis by {@code stretch}. A mesh
   * file can only be refined, so its factor must be a power of two.
   */
  private static List<String> scaledMesh(MeshSource mesh, int level, double stretch) {
    if (mesh instanceof Box box) {
      long[] cells = Arrays.stream(box.cells()).mapToLong(n -> Math.round(n * stretch)).toArray();
      return List.of("mesh.refine=" + level, "mesh.box.cells=" + Arrays.toString(cells));
    }
    double more = Math.log(stretch) / Math.log(2);
    if (Math.abs(more - Math.rint(more)) > 1e-9) {
      throw new BadInputException(
          "a mesh file grows only by refinement, so --weak needs --ranks such as 1,4,16 in 2D and 1,8,64 in 3D");
    }
    return List.of("mesh.refine=" + (level + Math.round(more)));
  }

  /** Makes the study's folder, which must be new or empty, and lists the runs in it. */
  public void create(Path folder) {
    try {
      Files.createDirectories(folder);
      try (Stream<Path> files = Files.list(folder)) {
        if (files.findAny().isPresent()) {
          throw new BadInputException(folder + " is not empty; choose another folder with --out");
        }
      }
      Files.createDirectory(folder.resolve("runs"));
    } catch (IOException e) {
      throw new BadInputException("cannot make " + folder + ": " + Failure.reason(e), e);
    }
    JsonObject json = new Gson().toJsonTree(this).getAsJsonObject();
    json.addProperty("format_version", ResultFolder.FORMAT_VERSION);
    new ResultFolder(folder).write(ThreadRanks.alone(), FILE, () -> json + "\n");
  }

  public static ScalingStudy open(Path folder) {
    Path file = folder.resolve(FILE);
    try {
      JsonObject json = JsonParser.parseString(Files.readString(file)).getAsJsonObject();
      if (!json.has("format_version")
          || json.get("format_version").getAsInt() > ResultFolder.FORMAT_VERSION) {
        throw new BadInputException(file + " is not a study that this Traceflow reads; upgrade it");
      }
      return new Gson().fromJson(json, ScalingStudy.class);
    } catch (IOException e) {
      throw new BadInputException("cannot read " + file + ": " + Failure.reason(e), e);
    } catch (JsonParseException | IllegalStateException e) {
      throw new BadInputException(file + " is damaged: " + e.getMessage(), e);
    }
  }
}

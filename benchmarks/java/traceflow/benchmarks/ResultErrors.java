package traceflow.benchmarks;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.IntToDoubleFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.hipparchus.util.MathArrays;
import traceflow.simulation.Result;
import traceflow.verify.Study;

/**
 * Prints the mean error of a field at the end of a run. The arguments are the result folder, the
 * field, and the folder of a reference run on the same mesh or a refinement of that box. Without
 * that folder the reference is the exact solution of examples/mcwhorter.toml at the cells' centres.
 */
public final class ResultErrors {
  private ResultErrors() {}

  public static void main(String[] args) {
    Result result = Result.open(Path.of(args[0]));
    double[] values = result.field(args[1]);
    double[] volumes = result.cellVolumes();
    IntToDoubleFunction reference =
        args.length > 2
            ? averages(result, Result.open(Path.of(args[2])), args[1])
            : exact(result, args[1]);
    System.out.println(
        IntStream.range(0, values.length)
                .mapToDouble(
                    cell -> volumes[cell] * Math.abs(values[cell] - reference.applyAsDouble(cell)))
                .sum()
            / Arrays.stream(volumes).sum());
  }

  /** Averages the reference's cells over the result's cell whose centre is nearest to them. */
  private static IntToDoubleFunction averages(Result result, Result reference, String field) {
    double[] values = reference.field(field);
    double[] fine = reference.cellCenters();
    double[] coarse = result.cellCenters();
    Map<Integer, Double> averages =
        IntStream.range(0, values.length)
            .boxed()
            .collect(
                Collectors.groupingBy(
                    cell -> nearest(coarse, center(fine, cell)),
                    Collectors.averagingDouble(cell -> values[cell])));
    return averages::get;
  }

  private static double[] center(double[] centers, int cell) {
    return Arrays.copyOfRange(centers, 3 * cell, 3 * cell + 3);
  }

  private static int nearest(double[] centers, double[] point) {
    return IntStream.range(0, centers.length / 3)
        .boxed()
        .min(Comparator.comparingDouble(cell -> MathArrays.distance(center(centers, cell), point)))
        .orElseThrow();
  }

  private static IntToDoubleFunction exact(Result result, String field) {
    Study study = Study.all().get("mcwhorter");
    ToDoubleFunction<double[]> solution =
        study.exactSolution(study.caseAt(0, List.of())).get(field);
    double[] centers = result.cellCenters();
    return cell -> solution.applyAsDouble(center(centers, cell));
  }
}

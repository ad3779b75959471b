package traceflow.model;

import java.util.List;
import java.util.stream.Stream;
import traceflow.failure.BadInputException;
import traceflow.mesh.Axes;
import traceflow.mesh.CellGeometry;
import traceflow.mesh.Mesh;
import traceflow.mesh.MeshOutline;

/**
 * Equations in coefficient form that a case states by formulas. A coefficient's formula is
 * evaluated on an array of x, y and z followed by the unknowns.
 */
public final class FormulaModel implements CoefficientModel {
  /** The coefficient on one unknown: a scalar, or the rows of a tensor. */
  public record Term(int unknown, List<List<Field>> rows, boolean isScalar) {}

  /** The balance equation of one unknown. */
  public record Equation(
      String unknown,
      Field initial,
      double scale,
      List<Term> storage,
      List<Term> diffusion,
      Field mobility,
      List<Field> drift,
      Field source) {
    Stream<Field> coefficients() {
      Stream<Field> terms =
          Stream.concat(storage.stream(), diffusion.stream())
              .flatMap(term -> term.rows().stream())
              .flatMap(List::stream);
      return Stream.of(terms, drift.stream(), Stream.of(mobility, source))
          .flatMap(fields -> fields);
    }
  }

  /** A value, or a flux into the domain, for one equation on a group of faces. */
  public record Condition(
      String group, String origin, int equation, boolean isValue, Field field) {}

  /** Work arrays. Ranks may be threads that use the same model, so each thread has its own. */
  private record Scratch(double[] arguments, double[][] tensor) {}

  private final List<Equation> equations;
  private final List<Condition> conditions;

  @SuppressWarnings("ThreadLocalUsage") // Its size belongs to this model.
  private final ThreadLocal<Scratch> scratch;

  public FormulaModel(List<Equation> equations, List<Condition> conditions) {
    this.equations = equations;
    this.conditions = conditions;
    scratch =
        ThreadLocal.withInitial(
            () -> new Scratch(new double[3 + equations.size()], new double[3][3]));
  }

  @Override
  public List<String> unknowns() {
    return equations.stream().map(Equation::unknown).toList();
  }

  @Override
  public double scale(int unknown) {
    return equations.get(unknown).scale();
  }

  @Override
  public void initial(double[] point, double[] z) {
    for (int i = 0; i < z.length; i++) {
      z[i] = equations.get(i).initial().at(point, 0);
    }
  }

  /**
   * Values that are not finite are not refused here. They may result from too long a step, which is
   * then rejected and shortened.
   */
  @Override
  public void coefficients(double[] point, double time, double[] z, Coefficients coefficients) {
    double[] at = arguments(point, z);
    for (int i = 0; i < equations.size(); i++) {
      Equation equation = equations.get(i);
      for (int k = 0; k < equation.storage().size(); k++) {
        Term term = equation.storage().get(k);
        coefficients.storage(i, term.unknown(), entry(term, 0, 0, at, time));
      }
      for (int k = 0; k < equation.diffusion().size(); k++) {
        Term term = equation.diffusion().get(k);
        if (term.isScalar()) {
          coefficients.diffusion(i, term.unknown(), entry(term, 0, 0, at, time));
        } else {
          coefficients.diffusion(i, term.unknown(), tensor(term, at, time));
        }
      }
      List<Field> drift = equation.drift();
      coefficients.drift(
          i,
          component(drift, 0, at, time),
          component(drift, 1, at, time),
          component(drift, 2, at, time));
      coefficients.mobility(i, equation.mobility().formula().at(at, time));
      coefficients.source(i, equation.source().formula().at(at, time));
    }
  }

  private double[] arguments(double[] point, double[] z) {
    double[] arguments = scratch.get().arguments();
    System.arraycopy(point, 0, arguments, 0, 3);
    System.arraycopy(z, 0, arguments, 3, equations.size());
    return arguments;
  }

  private double[][] tensor(Term term, double[] at, double time) {
    double[][] tensor = scratch.get().tensor();
    for (int k = 0; k < 9; k++) {
      tensor[k / 3][k % 3] = entry(term, k / 3, k % 3, at, time);
    }
    return tensor;
  }

  private static double entry(Term term, int row, int column, double[] at, double time) {
    return row < term.rows().size() ? component(term.rows().get(row), column, at, time) : 0;
  }

  private static double component(List<Field> vector, int axis, double[] at, double time) {
    return axis < vector.size() ? vector.get(axis).formula().at(at, time) : 0;
  }

  @Override
  public void boundary(String group, double[] point, double time, BoundaryValues values) {
    for (int k = 0; k < conditions.size(); k++) {
      Condition condition = conditions.get(k);
      if (condition.group().equals(group)) {
        double value = condition.field().at(point, time);
        if (condition.isValue()) {
          values.dirichlet(condition.equation(), value);
        } else {
          values.neumann(condition.equation(), -value);
        }
      }
    }
  }

  @Override
  public Stream<Field> timeDependentFields() {
    return Stream.concat(
        conditions.stream().map(Condition::field),
        equations.stream().flatMap(Equation::coefficients));
  }

  @Override
  public List<String> meshMismatches(MeshOutline mesh) {
    return conditions.stream()
        .flatMap(
            condition -> mesh.missingBoundaryError(condition.group(), condition.origin()).stream())
        .distinct()
        .toList();
  }

  public List<Condition> conditions() {
    return conditions;
  }

  /** Reports the input errors that can be found from the mesh and the initial state. */
  @Override
  public void check(Mesh mesh, double firstTime) {
    CellGeometry geometry = new CellGeometry(mesh);
    double[] z = new double[equations.size()];
    for (int cell = 0; cell < mesh.cellCount(); cell++) {
      initial(geometry.load(cell).centroid(), z);
      double[] at = arguments(geometry.centroid(), z);
      for (Equation equation : equations) {
        equation.mobility().at(at, firstTime);
        equation.source().at(at, firstTime);
        equation.drift().forEach(field -> field.at(at, firstTime));
        equation.storage().forEach(term -> check(term, mesh.axes(), at, firstTime));
        equation.diffusion().forEach(term -> check(term, mesh.axes(), at, firstTime));
        checkDiffuses(equation, at, firstTime);
      }
      for (int face = 0; face < mesh.faceCount(cell); face++) {
        int label = mesh.boundary(mesh.firstHalfFace(cell) + face);
        for (Condition condition : conditions) {
          if (mesh.outline().boundaries().has(label, condition.group())
              && !geometry.isOnAxis(face)) {
            condition.field().at(geometry.faceCentroid(face), firstTime);
          }
        }
      }
    }
  }

  private void checkDiffuses(Equation equation, double[] at, double time) {
    if (equation.diffusion().size() == 1) {
      Term term = equation.diffusion().get(0);
      Field field = term.rows().get(0).get(0);
      double value = field.at(at, time);
      if (equations.get(term.unknown()).unknown().equals(equation.unknown()) && value <= 0) {
        throw field.error(value, at, time, "above 0; a factor that vanishes belongs in mobility");
      }
    }
  }

  private static void check(Term term, Axes axes, double[] at, double time) {
    int size = term.rows().size();
    if (!term.isScalar() && size < axes.coordinateCount()) {
      throw new BadInputException(
          "%s is part of a tensor with %d axes, but the mesh spans %s; give %d, from x on"
              .formatted(
                  term.rows().get(0).get(0).origin(), size, axes.name(), axes.coordinateCount()));
    }
    for (int k = 0; k < size * size; k++) {
      Field field = term.rows().get(k / size).get(k % size);
      double value = field.at(at, time);
      if (Math.abs(value - entry(term, k % size, k / size, at, time)) > 1e-12 * Math.abs(value)) {
        throw field.error(value, at, time, "equal to the entry across the diagonal");
      }
    }
  }
}

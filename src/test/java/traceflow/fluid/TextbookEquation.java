package traceflow.fluid;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.hipparchus.analysis.solvers.LaguerreSolver;
import org.hipparchus.complex.Complex;

/**
 * The Peng-Robinson equation as textbooks give it, in Z and fugacity coefficients, to test against.
 */
record TextbookEquation(Mixture mixture) {
  /** The logarithms of the fugacities over R T, for the root of least Gibbs energy. */
  double[] fugacities(double pressure, double[] x) {
    int n = x.length;
    double scale = pressure / mixture.rt;
    double[] attractionSums =
        IntStream.range(0, n)
            .mapToDouble(
                i ->
                    scale
                        * Mixture.dot(x, Arrays.copyOfRange(mixture.attractions, i * n, i * n + n)))
            .toArray();
    double a = Mixture.dot(x, attractionSums);
    double b = scale * Mixture.dot(x, mixture.covolumes);
    double root = Math.sqrt(2);
    return Stream.of(
            new LaguerreSolver(1e-15, 1e-15)
                .solveAllComplex(
                    new double[] {b * b + b * b * b - a * b, a - 3 * b * b - 2 * b, b - 1, 1}, 1))
        .filter(z -> Math.abs(z.getImaginary()) < 1e-9 && z.getReal() > b)
        .map(Complex::getReal)
        .map(
            z ->
                IntStream.range(0, n)
                    .mapToDouble(
                        i -> {
                          double covolumeRatio = scale * mixture.covolumes[i] / b;
                          return Math.log(x[i] * scale)
                              + covolumeRatio * (z - 1)
                              - Math.log(z - b)
                              - a
                                  / (2 * root * b)
                                  * (2 * attractionSums[i] / a - covolumeRatio)
                                  * Math.log((z + (1 + root) * b) / (z + (1 - root) * b));
                        })
                    .toArray())
        .min(Comparator.comparingDouble(logs -> Mixture.dot(x, logs)))
        .orElseThrow();
  }
}

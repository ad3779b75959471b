package traceflow.fluid;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Common substances, by their formulas or names. CO2, N2, C1 and C3 are those of Polivka and
 * Mikyska (2014), Tables 4 and 6. The others are CoolProp's, as MultiComponentFlash.jl lists them,
 * to five digits. None has a volume shift.
 */
public final class KnownComponents {
  /** The names; T_c in K, p_c in MPa, V_c in cm3/mol, M in g/mol, and the acentric factor. */
  private static final String TABLE =
      """
      CO2  carbon_dioxide   304.14  7.375   94.16   44       0.239
      N2   nitrogen         126.21  3.39    89.88   28       0.039
      H2S  hydrogen_sulfide 373.1   9       98.135  34.081   0.1005
      H2   hydrogen         33.145  1.2964  64.483  2.0159  -0.219
      O2   oxygen           154.58  5.043   73.368  31.999   0.0222
      C1   methane          190.56  4.599   98.4    16       0.011
      C2   ethane           305.32  4.8722  145.84  30.069   0.099
      C3   propane          369.83  4.248   200     44.0962  0.153
      iC4  isobutane        407.82  3.629   257.75  58.122   0.18353
      nC4  butane           425.13  3.796   254.92  58.122   0.20081
      iC5  isopentane       460.35  3.378   305.72  72.149   0.2274
      nC5  pentane          469.7   3.37    310.99  72.149   0.251
      nC6  hexane           507.82  3.034   369.57  86.175   0.299
      nC7  heptane          540.13  2.736   431.91  100.2    0.349
      nC8  octane           569.32  2.497   486.29  114.23   0.395
      nC9  nonane           594.55  2.281   552.49  128.26   0.4433
      nC10 decane           617.7   2.103   609.76  142.28   0.4884
      nC12 dodecane         658.1   1.817   751.88  170.33   0.57418
      """;

  private KnownComponents() {}

  private static Stream<String[]> rows() {
    return TABLE.lines().map(line -> line.split(" +", -1));
  }

  public static List<String> names() {
    return rows().flatMap(row -> Stream.of(row[0], row[1])).toList();
  }

  /** Looks up a formula or a name, ignoring case. CH4 is an alias of C1. */
  public static Optional<Component> named(String name) {
    String wanted = name.equalsIgnoreCase("CH4") ? "C1" : name;
    return rows()
        .filter(row -> wanted.equalsIgnoreCase(row[0]) || wanted.equalsIgnoreCase(row[1]))
        .findFirst()
        .map(
            row ->
                new Component(
                    name,
                    Double.parseDouble(row[2]),
                    Double.parseDouble(row[3] + "e6"),
                    Double.parseDouble(row[4] + "e-6"),
                    Double.parseDouble(row[5] + "e-3"),
                    Double.parseDouble(row[6]),
                    0));
  }
}

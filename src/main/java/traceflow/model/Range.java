package traceflow.model;

/** The values that a quantity may take. Only a limit can be infinite. */
public enum Range {
  ANY("a finite number"),
  POSITIVE("above 0"),
  NON_NEGATIVE("0 or more"),
  /** An upper limit, which may be infinite. */
  LIMIT("0 or more, or inf"),
  FRACTION("between 0 and 1"),
  PROPER_FRACTION("above 0 and below 1"),
  ABOVE_ONE("above 1"),
  AT_LEAST_ONE("1 or more");

  private final String description;

  Range(String description) {
    this.description = description;
  }

  /** Completes "it must be ...". */
  public String description() {
    return description;
  }

  public boolean contains(double value) {
    return (Double.isFinite(value) || this == LIMIT)
        && switch (this) {
          case ANY -> true;
          case POSITIVE -> value > 0;
          case NON_NEGATIVE, LIMIT -> value >= 0;
          case FRACTION -> value >= 0 && value <= 1;
          case PROPER_FRACTION -> value > 0 && value < 1;
          case ABOVE_ONE -> value > 1;
          case AT_LEAST_ONE -> value >= 1;
        };
  }
}

package traceflow.cli;

import picocli.CommandLine;
import traceflow.cluster.WallTime;

/** Reads --time. */
final class WallTimeConverter implements CommandLine.ITypeConverter<WallTime> {
  @Override
  public WallTime convert(String text) {
    return WallTime.parse(text)
        .orElseThrow(
            () ->
                new CommandLine.TypeConversionException(
                    "'" + text + "' is not a time above zero, such as 02:00:00 or 1-12:00:00"));
  }
}

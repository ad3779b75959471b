package traceflow.input.deck;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import traceflow.input.cases.Case;
import traceflow.input.cases.CaseReference;

/** The decks that the tests share. */
final class Decks {
  static final Path EXAMPLE = Path.of("examples/faulted.DATA");

  /** Water flows through a row of four cells of 10 x 20 x 5 m, between wells at 210 and 200 bar. */
  static final String ROW =
      """
      RUNSPEC
      DIMENS
       4 1 1 /
      OIL
      WATER
      METRIC
      GRID
      DX
       4*10 /
      DY
       4*20 /
      DZ
       4*5 /
      TOPS
       4*1000 /
      PORO
       4*0.2 /
      PERMX
       100 50 200 100 /
      COPY
       PERMX PERMY /
       PERMX PERMZ /
      /
      PROPS
      SWOF
       0.2 0 1 0
       1 1 0 0 /
      PVCDO
       200 1 1e-6 2 0 /
      PVTW
       200 1.25 0 0.5 0 /
      DENSITY
       800 1000 1 /
      SOLUTION
      PRESSURE
       4*200 /
      SWAT
       4*1 /
      SCHEDULE
      WELSPECS
       I G 1 1 1* WATER /
       P G 4 1 1* OIL /
      /
      COMPDAT
       I 2* 1 1 OPEN 1* 20 /
       P 2* 1 1 OPEN 1* 10 /
      /
      WCONINJE
       I WATER OPEN BHP 2* 210 /
      /
      WCONPROD
       P OPEN BHP 5* 200 /
      /
      TSTEP
       1 /
      END
      """;

  private Decks() {}

  /** Writes {@link #ROW} with some replacements, given in pairs. A bar stands for a line end. */
  static Path row(Path folder, String... replacements) {
    String text = ROW;
    for (int k = 0; k < replacements.length; k += 2) {
      String old = replacements[k].replace('|', '\n');
      assertThat(text).contains(old);
      text = text.replace(old, replacements[k + 1].replace('|', '\n'));
    }
    return write(folder.resolve("ROW.DATA"), text);
  }

  static Path write(Path file, String text) {
    try {
      Files.createDirectories(file.getParent());
      return Files.writeString(file, text);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static Case read(Path deck) {
    return new CaseReference(deck, List.of()).read();
  }
}

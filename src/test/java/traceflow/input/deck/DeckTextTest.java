package traceflow.input.deck;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import traceflow.Cases;
import traceflow.failure.BadInputException;
import traceflow.input.cases.Case;
import traceflow.simulation.Simulation;

/** What the reader makes of a deck's text, good or bad. */
class DeckTextTest {
  @TempDir private Path folder;

  private Map<String, String> problem(Path deck) {
    return Decks.read(deck).problem();
  }

  @Test
  void aDeckReadsAlikeHoweverItIsSaved() {
    Map<String, String> plain = problem(Decks.row(folder));
    Decks.write(folder.resolve("Include/rock.inc"), "PERMX\n100 5.0D1\n2e2 100/");
    assertThat(
            problem(
                Decks.row(
                    folder,
                    "PERMX| 100 50 200 100 /",
                    "INCLUDE|'.\\include\\ROCK.INC' /",
                    " G ",
                    " 'G' ",
                    "OPEN",
                    "'OPEN'",
                    "5*",
                    "2* 1* 2*",
                    "4*0.2 /",
                    "0.2 0.2 -- two more:|2*.2 / PORO's end",
                    " ",
                    "\t",
                    "|",
                    "\r|",
                    "RUNSPEC",
                    "\ufeffRUNSPEC")))
        .isEqualTo(plain);
  }

  @Test
  void allUnsupportedKeywordsAreNamedInOneMessage() {
    Path deck =
        Decks.row(
            folder,
            "GRID",
            "ENDSCALE|/|GRID",
            "PROPS",
            "NNC|1 1 1 3 1 1 5 /|/|PROPS",
            "TSTEP",
            "GCONPROD|G ORAT 5 /|/|TSTEP");
    assertThatThrownBy(() -> Decks.read(deck))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll(
            "3 keywords", "ROW.DATA:7: ENDSCALE", "ROW.DATA:26: NNC", "ROW.DATA:59: GCONPROD");
  }

  @Test
  void keywordsOfOutputAndMemoryGetOneNote() {
    Case definition =
        Decks.read(
            Decks.row(
                folder,
                "GRID",
                "WELLDIMS|2 1 1 2 /|GRID|INIT",
                "SCHEDULE",
                "SUMMARY|FOPT|WBHP|/|SCHEDULE|RPTRST|BASIC=2 /"));
    assertThat(definition.warnings()).isEmpty();
    assertThat(definition.notes())
        .singleElement()
        .asString()
        .endsWith("WELLDIMS, INIT, SUMMARY, RPTRST");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      quoteCharacter = '"',
      textBlock =
          """
      METRIC ; GAS ; three-phase black-oil
      PROPS ; INCLUDE|ROW.DATA /|PROPS ; ROW.DATA:25: INCLUDE of
      PROPS ; INCLUDE|'lost.inc' /|PROPS ; lost.inc
      4*0.2 ; 999999999999*0.2 ; ROW.DATA:1
      4*0.2 ; 3*0.2 ; PORO
      4 1 1 ; 400000 100000 1000 ; DIMENS
      4*5 ; 3*5 -5 ; (4, 1, 1)
      P 2* 1 1 ; P 2* 1 2 ; ROW.DATA:46
      P OPEN BHP ; Q OPEN BHP ; WELSPECS
      P OPEN BHP ; P OPEN GRUP ; ROW.DATA:52
      TSTEP| 1 ; TSTEP| 900000*1 ; 100000 report steps
      TSTEP| 1 / ; DATES|30 FEB 1983 /|/ ; no valid date
      PROPS ; EDIT|MULTIPLY|TRANX 2 /|/|PROPS ; TRANX
      """)
  void badInputIsRefusedWithItsPlace(String old, String replacement, String expected) {
    Path deck = Decks.row(folder, old, replacement);
    assertThatThrownBy(() -> Cases.run(Simulation.load(deck), folder))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(expected);
  }
}

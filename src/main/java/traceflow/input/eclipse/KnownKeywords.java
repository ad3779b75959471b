package traceflow.input.eclipse;

import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;

/** The Eclipse keywords that Traceflow knows: the form of their data, and what becomes of them. */
public final class KnownKeywords {
  /** Where a keyword's data end. */
  enum Syntax {
    /** It has none. */
    FLAG,
    /** They are numbers, so at the next line that starts with a letter. */
    NUMBERS,
    /** After one record. */
    RECORD,
    /** At an empty record. */
    LIST,
    /** After one line of text. */
    TEXT
  }

  /** What a deck's keyword is for. */
  public enum Use {
    /** It describes the model before the schedule. */
    MODEL,
    /** It is an array that describes the model. */
    ARRAY,
    SCHEDULE,
    /** It may stand anywhere, and shapes the text itself. */
    TEXT,
    /** It concerns only another program's output, memory or solvers. */
    PASSED_OVER
  }

  private record Entry(Syntax syntax, Use use) {}

  static final Set<String> SECTIONS =
      Set.of("RUNSPEC", "GRID", "EDIT", "PROPS", "REGIONS", "SOLUTION", "SUMMARY", "SCHEDULE");

  private static final Map<String, Entry> ENTRIES = new HashMap<>();

  static {
    define(
        Syntax.FLAG,
        Use.TEXT,
        String.join(" ", SECTIONS) + " ENDSKIP SKIP300 ENDBOX NEWTRAN BLACKOIL");
    define(Syntax.RECORD, Use.TEXT, "INCLUDE BOX");
    define(Syntax.LIST, Use.TEXT, "PATHS");
    define(Syntax.TEXT, Use.TEXT, "TITLE");
    define(Syntax.FLAG, Use.MODEL, "OIL WATER GAS METRIC FIELD NOGRAV");
    define(Syntax.RECORD, Use.MODEL, "START SPECGRID GRIDUNIT MAPUNITS PINCH");
    define(Syntax.LIST, Use.MODEL, "EQUALS COPY ADD MULTIPLY MINVALUE MAXVALUE FAULTS MULTFLT");
    define(
        Syntax.NUMBERS,
        Use.MODEL,
        "DIMENS NUMRES MAPAXES MINPV MINPORV DENSITY GRAVITY ROCK PVTW PVCDO PVDO PVDG EQUIL"
            + " SWOF SGOF SLGOF SGWFN SWFN SGFN SOF2 SOF3");
    define(
        Syntax.NUMBERS,
        Use.ARRAY,
        "COORD ZCORN DX DY DZ DXV DYV DZV TOPS ACTNUM PORO NTG PERMX PERMY PERMZ MULTPV"
            + " MULTX MULTY MULTZ MULTX- MULTY- MULTZ- SATNUM PVTNUM EQLNUM PRESSURE SWAT SGAS");
    define(Syntax.NUMBERS, Use.SCHEDULE, "TSTEP TIME");
    define(Syntax.RECORD, Use.SCHEDULE, "WHISTCTL");
    define(
        Syntax.LIST,
        Use.SCHEDULE,
        "DATES WELSPECS COMPDAT COMPORD WCONPROD WCONINJE WCONHIST WCONINJH WELOPEN WELTARG WPIMULT WEFAC GEFAC");
    define(
        Syntax.FLAG,
        Use.PASSED_OVER,
        "ECHO NOECHO INIT UNIFIN UNIFOUT UNIFOUTS MULTIN MULTOUT FMTIN FMTOUT NOSIM NOINSPEC NORSSPEC NOGGF WARN NOWARN"
            + " MONITOR NOMONITO RUNSUM RPTRUNSP RPTONLY RPTONLYO FILLEPS IMPLICIT FULLIMP IMPES SKIPREST");
    define(
        Syntax.NUMBERS,
        Use.PASSED_OVER,
        "TABDIMS WELLDIMS EQLDIMS REGDIMS FAULTDIM VFPPDIMS VFPIDIMS AQUDIMS SMRYDIMS ACTDIMS UDQDIMS UDADIMS"
            + " WSEGDIMS NSTACK NUPCOL MEMORY MESSAGES GRIDFILE DEBUG EXTRAPMS SAVE TUNING TUNINGDP TUNINGL TSCRIT"
            + " DRSDT RSVD RVVD PBVD FIPNUM FLUXNUM MULTNUM OPERNUM");
    define(
        Syntax.RECORD,
        Use.PASSED_OVER,
        "RPTGRID RPTGRIDL RPTINIT RPTPROPS RPTREGS RPTSOL RPTRST RPTSCHED RPTSMRY OUTSOL FILEUNIT GDORIENT"
            + " GRIDOPTS NEXT NEXTSTEP PARALLEL CPR ZIPPY2");
    define(Syntax.LIST, Use.PASSED_OVER, "GRUPTREE WRFT WRFTPLT");
  }

  private KnownKeywords() {}

  private static void define(Syntax syntax, Use use, String names) {
    Stream.of(names.split(" ", -1)).forEach(name -> ENTRIES.put(name, new Entry(syntax, use)));
  }

  static Optional<Syntax> syntax(String name) {
    return Optional.ofNullable(ENTRIES.get(name)).map(Entry::syntax);
  }

  /** Empty if the keyword is not supported. */
  public static Optional<Use> use(String name) {
    return Optional.ofNullable(ENTRIES.get(name)).map(Entry::use);
  }
}

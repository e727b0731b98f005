package gamefile

import (
	"bytes"
	"fmt"
	"regexp"
)

// gambitHeader is what follows NFG or EFG: a title and a brace, or a version and its letter.
const gambitHeader = `\s*([\d.]*\s*[RDrd]?\s*["“„'].*\{|[\d.]+\s*[RDrd] *(["“„'{\r\n]|$))`

// traces lists lines that only some other format has, with how a file of that format starts.
var traces = []struct {
	line         *regexp.Regexp
	format, form string
}{
	{lineStart(`(?i:NFG)` + gambitHeader + `|\{ *\{ *["“]`), "a Gambit .nfg file", `NFG 1 R "title"`},
	{lineStart(`(?i:EFG)` + gambitHeader + `|[cpt] +"[^"\r\n]*" +\d+ .*\{`), "a Gambit .efg file", `EFG 2 R "title"`},
	{lineStart(`(?i:%* *Matrix *Market *matrix|%+ *(MatrixMarket|\S* *matrix +(array|coordinate) ))`), "a MatrixMarket file", "%%MatrixMarket matrix"},
	{lineStart(`\[ *(Event|White|Black|Result) *["“„']`), "a PGN file", `a tag such as [Event "name"]`},
	{lineStart(`#? *ALTERNATIVE NAME \d+ *:|\d+: +[\d{][\d{} ]*,[\d{}, ]+\s+\d+: +[\d{]`), "a PrefLib file", "# DATA TYPE: soc"},
}

// lineStart matches at the start of a line, after the quote that a spreadsheet may have put around it.
func lineStart(pattern string) *regexp.Regexp {
	return regexp.MustCompile(`^[ \t]*"?(` + pattern + `)`)
}

// refuseDamaged keeps a file that has failed as its own format from being read as a table, which
// would take its header for titles and solve what is left.
func refuseDamaged(head []byte) error {
	const longest = 1 << 9 // of a line and the next, as far as they are looked at
	for line := 1; len(head) > 0; line++ {
		for _, t := range traces {
			if t.line.Match(head[:min(len(head), longest)]) {
				return fmt.Errorf("line %d: this looks like %s, but does not start as one; start it with %s, with plain quotes, "+
					"or give --range if it is a table", line, t.format, t.form)
			}
		}
		end := bytes.IndexAny(head, "\r\n")
		if end < 0 {
			break
		}
		if bytes.HasPrefix(head[end:], []byte("\r\n")) {
			end++
		}
		head = head[end+1:]
	}
	return nil
}

// foreign lists the formats that are known and not read, with how they start and what to do.
var foreign = []struct {
	starts []string
	what   string
}{
	{[]string{"\xd0\xcf\x11\xe0"}, "an .xls or an encrypted workbook; save it as .xlsx or CSV, without a password"},
	{[]string{"\xfd7zXZ", "BZh91AY"}, "compressed by xz or bzip2; decompress it into a pipe, or use gzip or zstd"},
	{[]string{"PAR1\x15", "PAR1\x00", "PARE\x15"}, "a Parquet file; convert it in Python with " + fromPandas("read_parquet")},
	{[]string{"ARROW1\x00", "FEA1\x00"}, "an Arrow (Feather) file; convert it in Python with " + fromPandas("read_feather")},
	{[]string{"\xff\xff\xff\xff"}, "an Arrow stream; convert it in Python with pyarrow.ipc.open_stream(FILE).read_pandas().to_csv('game.csv')"},
	{[]string{"\x80\x02", "\x80\x03", "\x80\x04", "\x80\x05"},
		"a Python pickle, which is never loaded; if you trust it, convert it with pandas.DataFrame(pandas.read_pickle(FILE)).to_csv('game.csv')"},
	{[]string{"MATLAB 5.0 MAT", "MATLAB 7.3 MAT"}, "a MATLAB file; convert it in MATLAB with load(FILE); writematrix(NAME, 'game.csv')"},
	{[]string{"\x89HDF\r\n"}, "an HDF5 file; convert it in Python with numpy.save('game.npy', h5py.File(FILE)[NAME]), or " + fromPandas("read_hdf")},
	{[]string{"X\n\x00\x00\x00"}, "R's RDS format; convert it in R with write.csv(readRDS(FILE), 'game.csv')"},
	{[]string{"RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n"}, "R's RData format; convert it in R with write.csv(get(load(FILE)), 'game.csv')"},
	{[]string{"SQLite format 3\x00"}, "an SQLite database; convert it with sqlite3 -header -csv FILE 'select * from NAME' > game.csv"},
}

// fromPandas keeps the index, which may hold the labels, and which a log ignores.
func fromPandas(reader string) string { return "pandas." + reader + "(FILE).to_csv('game.csv')" }

// refuseForeign names the format of a file that is in one of those.
func refuseForeign(head []byte) error {
	for _, format := range foreign {
		for _, start := range format.starts {
			if bytes.HasPrefix(head, []byte(start)) {
				return fmt.Errorf("this is %s", format.what)
			}
		}
	}
	return nil
}

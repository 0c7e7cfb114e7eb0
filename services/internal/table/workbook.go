package table

import (
	"archive/zip"
	"bytes"
	"encoding/xml"
	"io"
	"path"
	"strings"
)

// Excelize unpacks a whole workbook into memory or temporary files, and its rows do not say which cells
// are numbers. So the parts are read here as streams.

const (
	mostUnpacked = 200 << 20
	mostParts    = 10_000
	// mostInSmallPart bounds the parts that are decoded whole.
	mostInSmallPart = 16 << 20
)

var errDamaged = UnsupportedError("a workbook that is damaged or cut short")

type workbook struct {
	parts    map[string]*zip.File
	date1904 bool
	formats  []numberFormat
	strings  sharedStrings
	// merges are those of mergesPart, the sheet that was read last.
	merges     []merge
	mergesPart string
}

type relationships struct {
	All []struct {
		ID     string `xml:"Id,attr"`
		Type   string `xml:"Type,attr"`
		Target string `xml:"Target,attr"`
	} `xml:"Relationship"`
}

type workbookPart struct {
	Properties struct {
		Date1904 bool `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Sheets []struct {
		Name  string `xml:"name,attr"`
		State string `xml:"state,attr"`
		ID    string `xml:"id,attr"`
	} `xml:"sheets>sheet"`
}

func openWorkbook(data []byte) (File, error) {
	w := &workbook{}
	if err := w.unzip(data); err != nil {
		return File{}, err
	}
	var book workbookPart
	var related relationships
	if err := w.decode("xl/workbook.xml", &book); err != nil {
		return File{}, err
	}
	if err := w.decode("xl/_rels/workbook.xml.rels", &related); err != nil {
		return File{}, err
	}
	w.date1904 = book.Properties.Date1904
	worksheets := map[string]string{}
	for _, r := range related.All {
		var err error
		switch part := partName("xl", r.Target); path.Base(r.Type) {
		case "worksheet":
			worksheets[r.ID] = part
		case "styles":
			err = w.readFormats(part)
		case "sharedStrings":
			err = w.readStrings(part)
		}
		if err != nil {
			return File{}, err
		}
	}
	var file File
	for _, s := range book.Sheets {
		if part, isWorksheet := worksheets[s.ID]; isWorksheet {
			hidden := s.State != "" && s.State != "visible"
			file.Sheets = append(file.Sheets, Sheet{Name: s.Name, Hidden: hidden, Rows: w.rows(part)})
		}
	}
	return file, nil
}

func partName(folder, name string) string {
	name = strings.ToLower(strings.ReplaceAll(name, `\`, "/"))
	if absolute, is := strings.CutPrefix(name, "/"); is {
		return absolute
	}
	return path.Join(folder, name)
}

// unzip believes the sizes that the archive declares, since reading fails at a part that is larger.
func (w *workbook) unzip(data []byte) error {
	if bytes.Count(data, []byte("PK\x01\x02")) > mostParts {
		return TooLargeError("it is an archive of over 10,000 files")
	}
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return errDamaged
	}
	w.parts = map[string]*zip.File{}
	var unpacked uint64
	for _, f := range archive.File {
		w.parts[partName("", f.Name)] = f
		unpacked += min(f.UncompressedSize64, mostUnpacked+1)
	}
	switch {
	case unpacked > mostUnpacked:
		return TooLargeError("it is a workbook or an archive that unpacks to over 200 MB")
	case w.parts["xl/workbook.xml"] != nil:
		return nil
	case w.parts["xl/workbook.bin"] != nil:
		return UnsupportedError("a binary .xlsb workbook")
	case w.parts["content.xml"] != nil:
		return UnsupportedError("an OpenDocument file")
	case w.parts["word/document.xml"] != nil:
		return UnsupportedError("a Word document")
	case w.parts["index/document.iwa"] != nil:
		return UnsupportedError("an Apple Numbers file")
	}
	return UnsupportedError("a ZIP archive")
}

func (w *workbook) open(part string) (io.Reader, error) {
	if w.parts[part] == nil {
		return nil, errDamaged
	}
	r, err := w.parts[part].Open()
	if err != nil {
		return nil, errDamaged
	}
	return r, nil
}

func (w *workbook) decode(part string, into any) error {
	r, err := w.open(part)
	if err != nil {
		return err
	}
	if w.parts[part].UncompressedSize64 > mostInSmallPart {
		return TooLargeError("it is a workbook whose styles or names take over 16 MB")
	}
	if xml.NewDecoder(r).Decode(into) != nil {
		return errDamaged
	}
	return nil
}

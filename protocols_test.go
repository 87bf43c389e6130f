package main

import (
	"fmt"
	"go/scanner"
	"go/token"
	"io/fs"
	"os"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	// protocolName matches an identifier that is one protocol's, or its number as a text.
	protocolName = regexp.MustCompile(`^(?i:iec|is|was|has|over|profile|write|isonlyin)10[134]$|^"(IEC )?10[134]"$`)
	// ownPlace matches a protocol's folder, and the one file of a public package that keeps its released names.
	ownPlace = regexp.MustCompile(`(^|/)iec10[134](/|\.go$)`)
)

// productFiles lists the Go files that are neither tests nor their helpers.
func productFiles(t *testing.T) []string {
	t.Helper()
	var files []string
	err := fs.WalkDir(os.DirFS("."), ".", func(file string, _ fs.DirEntry, err error) error {
		isForTests := strings.HasSuffix(file, "_test.go") || strings.Contains(file, "/testing/") || strings.Contains(file, "/bench/")
		if strings.HasSuffix(file, ".go") && !isForTests {
			files = append(files, file)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return files
}

func linesThatNameAProtocol(name string, source []byte) []string {
	file := token.NewFileSet().AddFile(name, -1, len(source))
	var s scanner.Scanner
	s.Init(file, source, nil, 0)

	var lines []string
	for {
		position, kind, text := s.Scan()
		if kind == token.EOF {
			return slices.Compact(lines)
		}
		if protocolName.MatchString(text) {
			lines = append(lines, fmt.Sprintf("%s:%d", name, file.Line(position)))
		}
	}
}

func TestFewLinesOutsideItsFolderNameAProtocol(t *testing.T) {
	const most = 15
	var lines []string
	for _, file := range productFiles(t) {
		source, err := os.ReadFile(file)
		if err != nil {
			t.Fatal(err)
		}
		if !ownPlace.MatchString(file) {
			lines = append(lines, linesThatNameAProtocol(file, source)...)
		}
	}
	if len(lines) > most {
		t.Errorf("%d lines name a protocol: ask its Descriptor for a trait\n%s", len(lines), strings.Join(lines, "\n"))
	}
}

func TestAQuestionForAProtocolIsCounted(t *testing.T) {
	const source = "a := s.Is104()\nb := p == trace.IEC101 || p == trace.IEC104\nc := p == \"104\"\nd := s.Network // IEC104\n"
	if lines := linesThatNameAProtocol("x.go", []byte(source)); len(lines) != 3 {
		t.Error(lines)
	}
}

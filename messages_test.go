package main

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"probe101/engine/message"

	"golang.org/x/tools/go/packages"
)

const (
	englishCatalogue = "assets/languages/en.json"
	messagePackage   = "probe101/engine/message"
)

var (
	placeholders = regexp.MustCompile(`%[-+# .0-9\[\]]*[a-zA-Z%]`)
	// punctuation is that of a sentence, which Chinese writes in its own way.
	punctuation = regexp.MustCompile(`[,;:.]( |$)| \(`)
	letters     = regexp.MustCompile(`\pL`)
)

func isText(t types.Type) bool { return t != nil && t.String() == messagePackage+".Text" }

// eachNode visits the product's code outside package message.
func eachNode(t *testing.T, visit func(p *packages.Package, n ast.Node) (goInto bool)) {
	for _, p := range productPackages(t) {
		if p.PkgPath == messagePackage {
			continue
		}
		for _, file := range p.Syntax {
			ast.Inspect(file, func(n ast.Node) bool { return visit(p, n) })
		}
	}
}

func constantText(p *packages.Package, e ast.Expr) (text string, is bool) {
	found := p.TypesInfo.Types[e]
	if found.Value == nil || !isText(found.Type) {
		return "", false
	}
	return constant.StringVal(found.Value), true
}

func isPlural(call *ast.CallExpr) bool { return types.ExprString(call.Fun) == "message.Plural" }

// catalogueOfCode has each constant Text with a word in it. One of message.Plural has English's two forms.
func catalogueOfCode(t *testing.T) map[string]any {
	entries := map[string]any{}
	singulars := map[ast.Node]bool{}
	eachNode(t, func(p *packages.Package, n ast.Node) bool {
		if call, is := n.(*ast.CallExpr); is && isPlural(call) {
			one, _ := constantText(p, call.Args[1])
			other, _ := constantText(p, call.Args[2])
			entries[other] = map[string]string{"one": one, "other": other}
			singulars[call.Args[1]] = true
		}

		e, isExpression := n.(ast.Expr)
		if !isExpression || singulars[n] {
			return !singulars[n]
		}
		text, is := constantText(p, e)
		hasWords := letters.MatchString(placeholders.ReplaceAllString(text, "")) || punctuation.MatchString(text)
		if is && entries[text] == nil && hasWords {
			entries[text] = message.Text(text).String()
		}
		return !is
	})
	return entries
}

func TestTheEnglishCatalogueHasEveryMessage(t *testing.T) {
	entries := catalogueOfCode(t)
	var want bytes.Buffer
	encoder := json.NewEncoder(&want)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", " ")
	if err := encoder.Encode(entries); err != nil {
		t.Fatal(err)
	}
	if *update {
		writeList(t, englishCatalogue, want.Bytes())
	}

	var listed map[string]any
	data, _ := os.ReadFile(englishCatalogue) // then every entry is missing
	_ = json.Unmarshal(data, &listed)
	expectListed(t, englishCatalogue, slices.Sorted(maps.Keys(listed)), slices.Sorted(maps.Keys(entries)))
}

// misuse says what is wrong with an expression that handles a Text as a string, or is empty.
func misuse(p *packages.Package, n ast.Node) string {
	typeOf := p.TypesInfo.TypeOf
	switch n := n.(type) {
	case *ast.AssignStmt:
		if n.Tok == token.ADD_ASSIGN && isText(typeOf(n.Lhs[0])) {
			return "join messages with message.Join or message.New"
		}
	case *ast.BinaryExpr:
		if _, isConstant := constantText(p, n); n.Op == token.ADD && isText(typeOf(n)) && !isConstant {
			return "join messages with message.Join or message.New"
		}
	case *ast.SliceExpr:
		if isText(typeOf(n.X)) {
			return "a message cannot be cut"
		}
	case *ast.CallExpr:
		_, isConstant := constantText(p, n)
		isConversion := p.TypesInfo.Types[n.Fun].IsType()
		if isConversion && !isConstant && isText(typeOf(n)) != isText(typeOf(n.Args[0])) {
			return "use message.Literal to make a message of a string, and String or say.Text for the other way"
		}
		return wrongCount(p, n)
	}
	return ""
}

// wrongCount does for a message's placeholders what go vet does for those of package fmt.
func wrongCount(p *packages.Package, call *ast.CallExpr) string {
	signature, isFunction := p.TypesInfo.TypeOf(call.Fun).(*types.Signature)
	if !isFunction || !signature.Variadic() || call.Ellipsis.IsValid() || isPlural(call) {
		return ""
	}
	last := signature.Params().Len() - 1
	if last < 1 || signature.Params().At(last).Type().String() != "[]any" {
		return ""
	}
	code, isConstant := constantText(p, call.Args[last-1])
	given := len(call.Args) - last
	if strings.HasSuffix(types.ExprString(call.Fun), "raiseAbout") { // it adds the point's name
		given++
	}

	wanted := len(placeholders.FindAllString(strings.ReplaceAll(code, "%%", ""), -1))
	if isConstant && wanted != given && !strings.Contains(code, "%[") {
		return "its placeholders and its arguments differ in number"
	}
	return ""
}

func TestMessagesAreNotHandledAsStrings(t *testing.T) {
	eachNode(t, func(p *packages.Package, n ast.Node) bool {
		if why := misuse(p, n); why != "" {
			t.Errorf("%s: %s", p.Fset.Position(n.Pos()), why)
		}
		return true
	})
}

// The catalogue is made from the files that Linux builds. A message in any other would never be translated.
func TestNoMessageIsHiddenInAFileOfAnotherSystem(t *testing.T) {
	systemFile := regexp.MustCompile(`_(windows|darwin|other)\.go$`)
	written := regexp.MustCompile(`(message\.(New|Errorf|Plural|Text)|NewPortError)\b.*"\pL+ `)
	err := filepath.WalkDir(".", func(path string, _ fs.DirEntry, err error) error {
		if err != nil || !systemFile.MatchString(path) {
			return err
		}
		code, err := os.ReadFile(path)
		if found := written.Find(code); found != nil {
			t.Errorf("%s: move the text of %q to a file that every system builds", path, found)
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

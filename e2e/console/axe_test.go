package console_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/postern-auth/postern/internal/testenv"
	"github.com/postern-auth/postern/internal/testenv/browsertest"
)

func axeSource(t *testing.T) string {
	t.Helper()
	modules := testenv.NodeModules(t, `{"dependencies": {"axe-core": "4.14.1"}}`)
	source, err := os.ReadFile(filepath.Join(modules, "axe-core", "axe.min.js"))
	testenv.Require(t, err)
	return string(source)
}

// runAxe opens what is folded away first. Preloading would fetch the style
// sheets again, which the content security policy forbids.
const runAxe = `
document.querySelectorAll("details").forEach(details => details.open = true);
axe.run({preload: false, resultTypes: ["violations"], rules: {"target-size": {enabled: true}}}).then(result =>
	result.violations.flatMap(rule => rule.nodes.map(node => rule.id + " at " + node.target + ": " + node.failureSummary)))`

func loadAxe(page *browsertest.Page, axe string) { browsertest.Eval[bool](page, axe+";true") }

func violations(page *browsertest.Page) []string {
	return browsertest.Run(page, chromedp.Evaluate[[]string](runAxe, chromedp.EvalAwaitPromise))
}

// Package interop hosts the fx options of kubo, the IPFS node. The node is offline
// and its repository is in memory, so it opens no socket.
package interop

import (
	"encoding/base64"
	"io"
	"net/http"
	"strings"
	"testing"

	"github.com/ipfs/boxo/blockstore"
	"github.com/ipfs/boxo/ipld/merkledag"
	"github.com/ipfs/go-cid"
	"github.com/ipfs/go-datastore"
	dssync "github.com/ipfs/go-datastore/sync"
	ipld "github.com/ipfs/go-ipld-format"
	"github.com/ipfs/kubo/config"
	"github.com/ipfs/kubo/core/node"
	"github.com/ipfs/kubo/repo"
	"github.com/libp2p/go-libp2p/core/crypto"
	"github.com/libp2p/go-libp2p/core/peer"
	"github.com/libp2p/go-libp2p/core/peerstore"
	"go.uber.org/fx"

	"github.com/wireloom/wireloom/autowire"
	"github.com/wireloom/wireloom/autowire/bundles/fxhost"
	"github.com/wireloom/wireloom/autowire/kernel"
	"github.com/wireloom/wireloom/routeloader"
	"github.com/wireloom/wireloom/testkit"
)

// memoryRepo counts how often it is closed.
type memoryRepo struct {
	repo.Mock
	closed int
}

func (r *memoryRepo) Close() error {
	r.closed++
	return nil
}

func newRepo(t *testing.T) *memoryRepo {
	t.Helper()
	key, _, err := crypto.GenerateEd25519Key(nil)
	must(t, err)
	id, err := peer.IDFromPrivateKey(key)
	must(t, err)
	encoded, err := crypto.MarshalPrivateKey(key)
	must(t, err)
	identity := config.Identity{PeerID: id.String(), PrivKey: base64.StdEncoding.EncodeToString(encoded)}
	return &memoryRepo{Mock: repo.Mock{C: config.Config{Identity: identity}, D: dssync.MutexWrap(datastore.NewMapDatastore())}}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// notes is a controller of ours that keeps its data in kubo.
type notes struct{ dag ipld.DAGService }

func newNotes(dag ipld.DAGService) *notes { return &notes{dag} }

func (n *notes) Add(w http.ResponseWriter, r *http.Request) error {
	text, err := io.ReadAll(r.Body)
	if err != nil {
		return err
	}
	note := merkledag.NewRawNode(text)
	if err := n.dag.Add(r.Context(), note); err != nil {
		return err
	}
	_, err = io.WriteString(w, note.Cid().String())
	return err
}

func TestAWholeNodeServesOurRoute(t *testing.T) {
	store := newRepo(t)
	client := testkit.App(t,
		fxhost.Module(fx.Module("ipfs", node.IPFS(t.Context(), &node.BuildCfg{Online: false, Repo: store}))),
		autowire.Provide(newNotes),
		kernel.Routes(routeloader.Route{Name: "add", Path: "/notes", Controller: "Notes:Add"}),
	)
	id, err := cid.Decode(client.Send(http.MethodPost, "/notes", "woven").Body)
	must(t, err)
	block, err := testkit.Get[blockstore.Blockstore](t, client.Container()).Get(t.Context(), id)
	must(t, err)
	if string(block.RawData()) != "woven" {
		t.Errorf("the block holds %q", block.RawData())
	}

	self := testkit.Get[peer.ID](t, client.Container())
	if testkit.Get[peerstore.Peerstore](t, client.Container()).PrivKey(self) == nil {
		t.Error("the invoke that stores the node's key has not run")
	}
	must(t, client.Close(t.Context()))
	if store.closed != 1 {
		t.Errorf("the hook that closes the repository ran %d times", store.closed)
	}
}

func TestAPartGetsItsNeedsFromUs(t *testing.T) {
	store := newRepo(t)
	storage := fxhost.Module(fx.Module("storage", node.Storage(&node.BuildCfg{}, &store.C)), fxhost.Only[datastore.Datastore]())

	var out strings.Builder
	code := kernel.Run(t.Context(), []string{"lint"}, &out, &out, storage)
	if code != 1 || !strings.Contains(out.String(), "repo.Repo for node.Datastore (") {
		t.Errorf("lint without a repository: exit code %d\n%s", code, &out)
	}

	c := testkit.Container(t, storage, autowire.Value(store))
	key := datastore.NewKey("note")
	must(t, testkit.Get[datastore.Datastore](t, c).Put(t.Context(), key, []byte("woven")))
	if has, err := store.D.Has(t.Context(), key); !has {
		t.Errorf("our repository lacks the value: %v", err)
	}
}

func TestAWholeNodePassesStrictLint(t *testing.T) {
	var out strings.Builder
	whole := fxhost.Module(fx.Module("ipfs", node.IPFS(t.Context(), &node.BuildCfg{Repo: newRepo(t)})))
	if code := kernel.Run(t.Context(), []string{"lint", "--strict"}, &out, &out, whole); code != 0 {
		t.Errorf("exit code %d\n%s", code, &out)
	}
}

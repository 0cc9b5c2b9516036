// Package signer picks the code that signs with a key. By default that is Go's
// own. With the openssl build tag, RSA keys sign through libcrypto, which is
// faster, by how much depending on the processor, and needs cgo.
package signer

//wireloom:ignore
package audit

// Package factor holds the dense factorisations: Cholesky's, LU and the normal equations.
// They are cut into tiles by their order alone, so threads never change a result.
package factor

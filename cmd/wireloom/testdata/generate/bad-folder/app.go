package app

var Catalog = "mine"

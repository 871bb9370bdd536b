//! The words of headers, in the main European languages and in the trades' own use.
//!
//! Case and accents do not matter, and `ae`, `oe` and `ue` equal `ä`, `ö` and `ü`. Each entry runs
//! through English, German, Dutch, French, Spanish, Italian, Portuguese, the Nordic languages,
//! Polish, Czech and its neighbours, Hungarian, Romanian, Turkish, Greek, Russian and Ukrainian.

use std::collections::HashMap;
use std::sync::LazyLock;

use super::words::words;

/// What a header is about. Where it has several such words, the earliest term here counts:
/// `Material cost` is a cost, `Part length` a length, and `Length tolerance` a detail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Term {
    /// Something done to a piece, or a measure that is not its size: an angle, a hole, a tax.
    Detail,
    /// Something to add to a piece or to the demand.
    Allowance,
    /// How far a piece reaches into the next one: minus the kerf.
    Nesting,
    Kerf,
    Trim,
    /// The unit that a price is for.
    PriceUnit,
    /// The unit of a length, where the header says so.
    LengthUnit,
    Cost,
    Value,
    GpuMemory,
    Gpu,
    Cpu,
    Disk,
    Network,
    Memory,
    /// The weight of paper per area, or the core that it is wound on.
    Paper,
    Diameter,
    Thickness,
    Width,
    Height,
    Length,
    Weight,
    Volume,
    Area,
    Capacity,
    /// A number of assemblies, each of which takes the demand.
    Sets,
    /// The stock at hand.
    OnHand,
    Count,
    Size,
    Group,
    Grade,
    Profile,
    /// A profile, or a part of a building.
    Section,
    Material,
    Finish,
    Fraction,
    Time,
    /// Whether a row is open, done or cancelled.
    Status,
    /// What a row says about itself: notes, the room, the customer.
    Note,
    /// An order or a batch: its number, or how many are in it.
    Lot,
    Include,
    /// The place of a row in its list.
    Position,
    Description,
    Name,
    Label,
    Id,
    Kind,
    /// `No.`, which numbers rows or counts pieces.
    Number,
    /// Rolls of paper, film or steel.
    Rolls,
    /// Things in the plural, whose number is a count.
    Pieces,
    /// The replicas of a task, or the most tasks that a machine takes.
    Pods,
    /// A word that often means a count.
    Amount,
    Unit,
    Part,
    Item,
    Unknown,
}

/// What narrows a term. Where a header has several such words, the earliest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Scope {
    Total,
    /// Already dealt with, or left over.
    Done,
    Max,
    Min,
    Each,
    Rough,
    Finished,
    Cut,
    Stock,
    /// Words that are not in the vocabulary.
    Other,
    Plain,
}

/// What a word or a phrase says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum WordMeaning {
    Term(Term),
    Scope(Scope),
}

/// The longest phrase, in words.
pub(super) const LONGEST_PHRASE: usize = 3;

#[rustfmt::skip]
const TERMS: &[(Term, &str)] = &[
    (Term::Detail, "angle, angles, mitre, miter, bevel, hole, holes, bend, bends, bending, hook, hooks, lap, spacing, pitch, centres, centers, radius, tolerance, tol, edge, edges, edging, banding, grain, rotation, rotate, density, shape code, cost centre, cost center, cost code, vat, tax, discount, currency, tenon, thread, weld, notch, offset, board feet, board foot, bd ft, bdft, bf, degrees, deg, \
        winkel, gehrung, bohrung, bohrungen, toleranz, kante, kanten, maserung, biegeform, abstand, kostenstelle, mwst, rabatt, währung, hoek, verstek, btw, korting, \
        onglet, tolérance, chant, espacement, tva, remise, devise, ángulo, inglete, tolerancia, canto, iva, angolo, tolleranza, vinkel, kulma, kąt, úhel, szög, угол, допуск, кромка, шаг, ндс, кут"),
    (Term::Allowance, "allowance, oversize, overlength, spare, spares, extra, extras, zugabe, aufmass, übermass, reserve, overmaat, surcote, surlongueur, demasía, sovrametallo, naddatek, přídavek, припуск"),
    (Term::Nesting, "nesting length"),
    (Term::Kerf, "kerf, saw kerf, blade, saw blade, blade width, blade thickness, cut thickness, saw cut, schnittfuge, sägeblatt, sägeschnitt, schnittspalt, zaagsnede, zaagdikte, trait de scie, trait de coupe, épaisseur de lame, spessore lama, sågsnitt, rzaz, prořez, пропил, ширина реза"),
    (Term::Trim, "trim, end trim, edge trim, trim cut, anschnitt, besäumung, randbeschnitt, affranchissement, despunte, intestatura, торцовка"),
    (Term::PriceUnit, "price unit, priced per, priced by, price basis, pricing unit, preiseinheit, prijseenheid, unité de prix"),
    (Term::LengthUnit, "length unit, length units, size unit, längeneinheit"),
    (Term::Cost, "cost, costs, price, prices, rate, hourly, usd, eur, gbp, chf, pln, sek, nok, dkk, czk, euro, euros, preis, kosten, ek, prijs, prix, coût, tarif, pu, precio, coste, costo, prezzo, preço, custo, pris, kostnad, hinta, cena, koszt, cijena, ár, egységár, preț, fiyat, τιμή, цена, стоимость, руб, ціна, вартість"),
    (Term::Value, "value, profit, worth, benefit, revenue, wert, gewinn, nutzen, waarde, valeur, valor, beneficio, valore, värde, arvo, wartość, hodnota, érték, valoare, değer, αξία, ценность, прибыль"),
    (Term::GpuMemory, "vram"),
    (Term::Gpu, "gpu, gpus"),
    (Term::Cpu, "cpu, cpus, vcpu, vcpus, cores, vcores, millicores, millicpu, processors, kerne, ядра"),
    (Term::Disk, "disk, disks, storage, ssd, hdd, festplatte, disque, disco, диск"),
    (Term::Network, "network, bandwidth, bandbreite, réseau"),
    (Term::Memory, "memory, mem, ram, speicher, arbeitsspeicher, geheugen, mémoire, memoria, pamięć, память"),
    (Term::Paper, "gsm, g m 2, grammage, basis weight, substance, core size, core diameter, core id, flächengewicht, grammatur, hülse, gramgewicht, mandrin, gramaje, grammatura, gramatura, ytvikt, neliömassa, граммаж"),
    (Term::Diameter, "diameter, dia, diam, ø, od, dn, durchmesser, diamètre, diámetro, diametro, halkaisija, średnica, průměr, priemer, promjer, premer, átmérő, diametru, çap, διάμετρος, диаметр, діаметр"),
    (Term::Thickness, "thickness, thick, thk, gauge, wall thickness, caliper, dicke, stärke, wandstärke, dikte, épaisseur, ep, espesor, grosor, grueso, spessore, espessura, tjocklek, tykkelse, paksuus, grubość, tloušťka, hrúbka, debljina, debelina, vastagság, grosime, kalınlık, πάχος, толщина, товщина"),
    (Term::Width, "width, widths, wide, wid, wdth, deckle, breadth, breite, breedte, largeur, larg, laize, ancho, anchura, larghezza, largura, bredd, bredde, leveys, szerokość, szer, šířka, šírka, širina, szélesség, lățime, genişlik, πλάτος, ширина"),
    (Term::Height, "height, depth, höhe, tiefe, hoogte, diepte, hauteur, profondeur, alto, altura, altezza, profondità, höjd, højde, høyde, korkeus, wysokość, výška, visina, magasság, înălțime, yükseklik, ύψος, высота, висота"),
    (Term::Length, "length, lengths, len, lgth, lngth, lg, long, länge, längen, lengte, longueur, longueurs, longitud, largo, lunghezza, lungh, comprimento, compr, längd, længde, lengde, pituus, długość, dł, délka, dĺžka, duljina, dužina, dolžina, hossz, hosszúság, lungime, uzunluk, boy, μήκος, длина, дължина, довжина, ilgis, garums, pikkus"),
    (Term::Weight, "weight, weights, wt, wgt, mass, load, payload, gewicht, masse, poids, peso, masa, massa, vikt, vægt, vekt, paino, waga, ciężar, hmotnost, hmotnosť, váha, težina, súly, tömeg, greutate, ağırlık, βάρος, вес, масса, вага"),
    (Term::Volume, "volume, vol, cbm, volumen, tilavuus, objętość, objem, объем, объём"),
    (Term::Area, "area, surface area, fläche, oppervlakte, surface, superficie, powierzchnia, plocha, площадь"),
    (Term::Capacity, "capacity, kapazität, capaciteit, capacité, capacidad, capacità, capacidade, kapacitet, pojemność, kapacita, вместимость, емкость"),
    (Term::Sets, "sets, members, mbrs, memb, mbr, assemblies, assys, elements, multiplier, sätze, bauteile, baugruppen, ensembles, éléments, elementos, conjuntos, elementów, комплектов"),
    (Term::OnHand, "on hand, onhand, in stock, instock, available, avail, availability, inventory, supply, qoh, soh, stock level, have, bestand, lagerbestand, vorrat, vorrätig, verfügbar, auf lager, am lager, voorraad, beschikbaar, en stock, disponible, disponibles, dispo, existencias, inventario, giacenza, disponibili, disponibilità, scorta, estoque, disponível, i lager, på lager, lagersaldo, saldo, varastossa, stan, na stanie, dostępne, zapas, skladem, na skladě, zásoba, készlet, stoc, stok, απόθεμα, остаток, в наличии, наличие, на складе, залишок, наявність"),
    (Term::Count, "demand, quantity, quantities, qty, qtys, qnty, qnt, quant, quan, count, cnt, copies, pcs, nos, no off, nr off, number off, off, no of, nr of, num of, number of, no req, no reqd, no required, number required, how many, replicas, replica count, multiplicity, frequency, \
        anzahl, anz, menge, stück, stückzahl, stk, stck, bedarf, aantal, aant, stuks, hoeveelheid, quantité, quantités, qté, qt, nbre, nb, nombre de, nombre d, cantidad, cant, ctd, cdad, uds, número de, quantità, qtà, q tà, pz, n pezzi, numero di, quantidade, qtd, qtde, qde, \
        antal, antall, mängd, määrä, lukumäärä, lkm, kpl, ilość, liczba, szt, sztuk, sztuki, počet, množství, množstvo, ks, kusů, količina, kom, komada, darab, darabszám, db, mennyiség, cantitate, buc, bucăți, adet, miktar, ποσότητα, τεμάχια, τεμ, количество, кол во, колво, кол, к во, шт, штук, брой, кількість, к сть, kiekis, daudzums, skaits, kogus"),
    (Term::Size, "size, sizes, dimension, dimensions, dim, measure, measurement, größe, abmessung, abmessungen, maat, afmeting, afmetingen, taille, cote, mesure, tamaño, medida, medidas, misura, misure, dimensione, dimensioni, tamanho, dimensão, storlek, mått, størrelse, mål, koko, mitta, rozmiar, wymiar, wymiary, rozměr, velikost, méret, dimensiune, ölçü, ebat, διάσταση, размер, типоразмер, розмір"),
    (Term::Group, "group, gruppe, groep, groupe, grupo, gruppo, grupp, ryhmä, grupa, skupina, csoport, grup, ομάδα, группа, група"),
    (Term::Grade, "grade, quality, alloy, temper, strength class, güte, qualität, sorte, legierung, festigkeitsklasse, kwaliteit, nuance, qualité, alliage, calidad, grado, aleación, qualità, lega, qualidade, kvalitet, laatu, gatunek, klasa, jakost, minőség, calitate, kalite, ποιότητα, сорт, марка стали, класс, сплав"),
    (Term::Profile, "profile, profiles, cross section, xsection, extrusion, moulding, molding, profil, querschnitt, profiel, doorsnede, profilé, perfil, escuadría, profilo, profilato, bitola, tvärsnitt, profiili, przekrój, průřez, prierez, szelvény, keresztmetszet, kesit, διατομή, προφίλ, профиль, сечение, сортамент, прокат, профіль, переріз"),
    (Term::Section, "section, sect, sección, sezione, secção, seção, secțiune"),
    (Term::Material, "material, materials, matl, mat, mtl, species, wood, timber, lumber, steel, metal, paper, werkstoff, holz, holzart, stahl, papier, materiaal, hout, houtsoort, staal, matériau, matériaux, matière, matériel, essence, bois, acier, madera, especie, acero, materiale, legno, essenza, acciaio, madeira, aço, träslag, virke, træsort, treslag, materiaali, puulaji, materiał, drewno, materiál, dřevina, materijal, anyag, malzeme, υλικό, материал, порода, сталь, матеріал, medžiaga, materjal"),
    (Term::Finish, "finish, colour, color, coating, treatment, treated, ral, decor, shade, farbe, oberfläche, beschichtung, dekor, kleur, afwerking, couleur, coloris, teinte, finition, traitement, acabado, colore, finitura, cor, acabamento, färg, farve, farge, väri, kolor, barva, boja, szín, culoare, renk, χρώμα, цвет, покрытие, колір"),
    (Term::Fraction, "fraction, frac, sixteenths, eighths, 16 ths, 8 ths, 32 nds"),
    (Term::Time, "time, ts, timestamp, duration, durations, elapsed, ms, millis, milliseconds, mins, runtime, start, end, arrival, departure, lifetime, age, uptime, hours, minutes, seconds, secs, days, zeit, dauer, stunden, minuten, tijd, duur, temps, durée, tiempo, duración, tempo, durata, duração, czas, время"),
    (Term::Note, "note, notes, comment, comments, remark, remarks, info, room, location, loc, floor, level, storey, building, site, customer, client, project, job, order no, order nr, order number, order id, order ref, work order, po, supplier, vendor, drawing, dwg, sheet no, page, rev, revision, phase, heat, region, generation, date, due, deadline, delivery, lead time, week, year, month, day, priority, prio, assembly, cabinet, namespace, owner, team, image, port, version, restarts, phone, zip, postcode, barcode, ean, rack, shelf, purpose, where, used for, used in, apartment, operator, author, assigned to, drawn by, checked by, \
        bemerkung, bemerkungen, verwendung, einbauort, bearbeiter, anmerkung, notiz, hinweis, kommentar, raum, ort, lagerort, etage, geschoss, kunde, projekt, auftrag, kommission, lieferant, zeichnung, datum, termin, kw, jahr, baugruppe, priorität, opmerking, opmerkingen, ruimte, klant, leverancier, tekening, \
        remarque, remarques, commentaire, commentaires, observation, observations, étage, chantier, commande, affaire, fournisseur, plan, délai, nota, notas, observaciones, comentarios, habitación, planta, cliente, proyecto, obra, pedido, proveedor, plano, fecha, osservazioni, stanza, piano, commessa, ordine, fornitore, disegno, data, obs, observações, \
        anmärkning, rum, kund, huom, huomautus, uwagi, pomieszczenie, klient, zlecenie, poznámka, zakázka, napomena, megjegyzés, observații, παρατηρήσεις, примечание, примечания, комментарий, помещение, этаж, заказ, заказчик, чертеж, дата, примітка"),
    (Term::Status, "status, statut, estado, stato, статус"),
    (Term::Lot, "lot, batch, los, charge, lote, lotto, партия"),
    (Term::Include, "enabled, enable, include, included, active, use, aktiv, actief, actif, activo, attivo"),
    (Term::Position, "pos, position, posn, line, row, index, idx, seq, sequence, serial, sr, sl, sno, s no, s n, unnamed, lfd, zeile, volgnummer, regel, ligne, posición, posizione, posição, pozycja, poz, lp, l p, pozice, poř č, sorszám, nr crt, sıra, α α, поз, позиция, п п, пп, позиція"),
    (Term::Description, "description, desc, descr, designation, title, bezeichnung, benennung, beschreibung, omschrijving, beschrijving, libellé, descripción, denominación, concepto, descrizione, descrição, benämning, beskrivning, beskrivelse, betegnelse, kuvaus, opis, popis, megnevezés, descriere, açıklama, περιγραφή, описание, опис"),
    (Term::Name, "name, names, naam, nom, nome, namn, navn, nimi, nazwa, název, názov, naziv, név, nume, denumire, adı, isim, όνομα, наименование, название, имя, назва, найменування, pavadinimas, nosaukums, nimetus"),
    (Term::Label, "label, mark, tag, ref, reference, kennzeichen, merk, repère, rep, référence, marca, etiqueta, referencia, etichetta, littera, oznaczenie, označení, jel, марка, обозначение, маркировка"),
    (Term::Id, "id, uid, uuid, code, sku, key, part no, part nr, part number, item no, item nr, item number, piece no, bar no, stock no, art nr, artikelnummer, teilenummer, código, codice, kod, код, артикул"),
    (Term::Kind, "type, shape, kind, class, category, spec, specification, product, model, typ, art, klasse, soort, genre, tipo, clase, classe, tyyppi, rodzaj, druh, típus, tip, τύπος, тип, вид"),
    (Term::Number, "no, nr, num, number, #, nummer, numéro, número, nro, nº, n °, numer, číslo, номер"),
    (Term::Rolls, "rolls, reels, coils, roll, reel, coil, slit, strips, rollen, rolle, bobines, bobine, rouleaux, bobinas, bobina, rollos, rotoli, rullar, rullat, rolki, рулонов, рулоны, рулона, рулон"),
    (Term::Pieces, "pieces, pc, parts, items, bars, boards, sticks, cuts, instances, nodes, teile, stangen, stäbe, barres, piezas, barras, pezzi, barre, peças, prętów, деталей"),
    (Term::Pods, "pods"),
    (Term::Amount, "amount, times, repeats, amt, n, units, st, ea, unités, unidades, ud, un, nombre"),
    (Term::Unit, "unit, uom, u m, um, unit of measure, einheit, me, eh, eenheid, unité, unidad, unità, unidade, enhet, yksikkö, jednostka, jm, j m, jednotka, mj, egység, birim, ед, ед изм, единица"),
    (Term::Part, "part, piece, component, member, element, pod, task, workload, service, container, teil, bauteil, werkstück, onderdeel, pieza, elemento, pezzo, peça, del, detalj, osa, część, detal, díl, dílec, alkatrész, piesă, parça, деталь, детали, изделие, элемент, виріб"),
    (Term::Item, "item, article, artikel, artículo, articolo, artigo, položka"),
];

#[rustfmt::skip]
const SCOPES: &[(Scope, &str)] = &[
    (Scope::Total, "total, totals, tot, ttl, sum, subtotal, extended, ext, cumulative, running, gesamt, ges, summe, insgesamt, totaal, totale, totales, totaux, somme, cumul, suma, somma, soma, totalt, summa, i alt, yhteensä, yht, razem, łącznie, łączna, ogółem, całkowita, celkem, celková, celkový, spolu, ukupno, skupaj, összesen, összes, toplam, σύνολο, итого, всего, общая, общий, общее, сумма, разом, всього, загальна, общо, viso, kopā, kokku"),
    (Scope::Done, "done, completed, delivered, shipped, received, produced, used, in use, allocated, occupied, belegt, usage, waste, scrap, reserved, erledigt, geliefert, verschnitt, livré, entregado"),
    (Scope::Max, "max, maximum, maximal, maxi, up to, at most, limit, limits, upper, höchst, máximo, máxima, massimo, maks, макс"),
    (Scope::Min, "min, minimum, minimal, mini, at least, mindest, mínimo, mínima, мин"),
    (Scope::Each, "each, per, single, einzel, je, pro, unitaire, par, unitario, unitaria, por, cada, одной, одного"),
    (Scope::Rough, "rough, gross, blank, roh, brutto, ruw, bruto, brut, brute, bruta, grezzo, grezza, заготовки, заготовка"),
    (Scope::Finished, "finished, final, net, nett, actual, overall, fertig, netto, fini, finie, nette, neto, neta, finito, finita, чистовая"),
    (Scope::Cut, "cut, cutting, required, req, reqd, needed, need, ordered, order, request, requests, requested, desired, developed, allocatable, usable, zuschnitt, schnitt, säge, soll, bestell, benötigt, nutz, zaag, afkort, coupe, débit, développée, requise, corte, taglio, kap, katkaisu, cięcia, řezu, реза, резки"),
    (Scope::Stock, "stock, bar, raw, mill, standard, std, supplied, purchase, commercial, parent, master, jumbo, mother, bin, bins, offcut, offcuts, remnant, remnants, node, machine, machines, lager, stange, stab, liefer, handels, rohmaterial, reste, staaf, barra, magazzino, almacén, chutes, varasto, magazyn, handlowa, sztangi, sklad, tyče, склад, хлыста, хлыст, остатки"),
    (Scope::Other, "n a"),
    (Scope::Plain, "of, the, in, for, to, a, an, and, de, d, des, la, le, di, della, do, da, der, van, av, resources, spec resources"),
];

/// What `phrase` means. It is in the form that [`words`] gives, with spaces between.
pub(super) fn meaning(phrase: &str) -> Option<WordMeaning> {
    static MEANINGS: LazyLock<HashMap<String, WordMeaning>> = LazyLock::new(|| entries().collect());
    MEANINGS.get(phrase).copied()
}

/// The term that a word of five letters or more misspells, if it is one that a plan depends on.
pub(super) fn misspelt(word: &str) -> Option<Term> {
    const WORDS: [(&str, Term); 9] = [
        ("quantity", Term::Count),
        ("demand", Term::Count),
        ("copies", Term::Count),
        ("pieces", Term::Pieces),
        ("length", Term::Length),
        ("material", Term::Material),
        ("diameter", Term::Diameter),
        ("thickness", Term::Thickness),
        ("capacity", Term::Capacity),
    ];
    let is_near = |usual: &str| {
        let slips = 1 + usize::from(usual.len() > 7);
        word.len().abs_diff(usual.len()) <= slips
            && word.as_bytes()[0] == usual.as_bytes()[0]
            && strsim::damerau_levenshtein(word, usual) <= slips
    };
    WORDS.iter().find(|(usual, _)| word.len() >= 5 && is_near(usual)).map(|it| it.1)
}

fn entries() -> impl Iterator<Item = (String, WordMeaning)> {
    let terms = TERMS.iter().map(|&(term, list)| (WordMeaning::Term(term), list));
    let scopes = SCOPES.iter().map(|&(scope, list)| (WordMeaning::Scope(scope), list));
    (terms.chain(scopes))
        .flat_map(|(meaning, list)| list.split(',').map(move |it| (words(it).join(" "), meaning)))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_phrase_has_two_meanings_or_too_many_words() {
        let clashes: Vec<_> = entries().filter(|it| meaning(&it.0) != Some(it.1)).collect();
        assert_eq!(clashes, []);
        assert!(entries().all(|it| (1..=LONGEST_PHRASE).contains(&it.0.split(' ').count())));
    }
}

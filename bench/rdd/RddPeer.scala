// Scala Spark's side of the protocol in ../peers/engine.mjs, with the programs of work.mjs.
import com.fasterxml.jackson.databind.{JsonNode, ObjectMapper}
import org.apache.spark.{SparkConf, SparkContext}
import org.apache.spark.rdd.RDD

object RddPeer {
  case class Part(count: Long, total: Long, descents: Long, first: Int, last: Int)

  def scattered(sc: SparkContext, size: JsonNode): RDD[(Int, Int)] = {
    val keys = size.get("keys").asLong
    sc.range(0, size.get("pairs").asLong, 1, size.get("partitions").asInt)
      .map(i => ((i * 48271 % 2147483647 % keys).toInt, (i % 1000).toInt))
  }

  def digest[K](rdd: RDD[(K, Int)])(weigh: K => Long): Seq[Any] = {
    val (count, total) = rdd.aggregate((0L, 0L))(
      (totals, pair) => (totals._1 + 1, totals._2 + weigh(pair._1) * pair._2),
      (left, right) => (left._1 + right._1, left._2 + right._2))
    Seq(count, total)
  }

  def inspectOrder(pairs: Iterator[(Int, Int)]): Iterator[Part] = {
    var count, total, descents = 0L
    var first, last = 0
    while (pairs.hasNext) {
      val pair = pairs.next()
      if (count == 0) first = pair._1 else if (pair._1 < last) descents += 1
      count += 1
      last = pair._1
      total += pair._1 % 1000 * pair._2
    }
    if (count > 0) Iterator(Part(count, total, descents, first, last)) else Iterator.empty
  }

  def run(sc: SparkContext, work: JsonNode): Seq[Any] = {
    val partitions = work.get("partitions").asInt
    work.get("name").asText match {
      case "wordCount" =>
        val words = sc.textFile(work.get("path").asText, partitions).flatMap(_.split("\\s+")).filter(_.nonEmpty)
        digest(words.map((_, 1)).reduceByKey(_ + _, partitions))(_.length)
      case "reduceByKey" =>
        digest(scattered(sc, work).reduceByKey(_ + _, partitions))(_ % 1000)
      case "sortByKey" =>
        val parts = scattered(sc, work).sortByKey(true, partitions).mapPartitions(inspectOrder).collect()
        val isSorted = parts.forall(_.descents == 0) && parts.zip(parts.drop(1)).forall(p => p._1.last <= p._2.first)
        Seq(parts.map(_.count).sum, parts.map(_.total).sum, isSorted)
    }
  }

  def main(args: Array[String]): Unit = {
    val requests = scala.io.Source.stdin.getLines().map(new ObjectMapper().readTree(_: String))
    val threads = requests.next().get("start").get("threads").asInt
    val conf = new SparkConf().setMaster(s"local[$threads]").setAppName("bench").set("spark.ui.enabled", "false")
    val sc = new SparkContext(conf.set("spark.log.level", "ERROR"))
    println("{}")
    for (request <- requests) {
      val began = System.nanoTime()
      val answer = run(sc, request.get("rdd")).mkString("[", ",", "]")
      println(s"""{"rows":$answer,"milliseconds":${(System.nanoTime() - began) / 1e6}}""")
    }
    sc.stop()
  }
}
